/** The two modules of geotiff that the source loads by their paths. */
import * as packBits from "../../../node_modules/geotiff/dist-module/compression/packbits.js";
import * as directory from "../../../node_modules/geotiff/dist-module/imagefiledirectory.js";

const MODULES: Record<string, unknown> = {
  "./compression/packbits.js": packBits,
  "./imagefiledirectory.js": directory,
};

export const createRequire = (): unknown =>
  Object.assign((path: string) => MODULES[path], { resolve: String });
