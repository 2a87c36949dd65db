import { existsSync, readFileSync } from "node:fs";
import type { Warn } from "../../errors.js";
import type { Dataset, Variable } from "../dataset.js";
import { damagedFile, onFile } from "../file-errors.js";
import type { FileReader } from "../file-reader.js";
import { datasetOf } from "../variables.js";
import { bandVariables, parseNodata, withMask } from "./bands.js";
import { type Directory, readDirectories } from "./directories.js";
import { parseItems } from "./gdal-metadata.js";
import { openImage } from "./image.js";
import { findPlacement } from "./placement.js";
import { TAG } from "./tags.js";

const [OVERVIEW, MASK] = [1, 4];
/** Extra samples of these kinds are alpha, premultiplied or not. */
const ALPHA = [1, 2];

const kindOf = (directory: Directory): number =>
  (directory.numbers(TAG.subfileType)[0] ?? 0) & (OVERVIEW | MASK);

/** A GeoTIFF's first image as a CF dataset with one variable for each band. It takes over `file`. */
export async function openGeoTiff(file: FileReader, warn: Warn): Promise<Dataset> {
  const { path } = file;
  const [first, ...others] = await readDirectories(file);
  const image = openImage(file, first);
  const placement = findPlacement(first, image.shape, path, warn);
  const items = parseItems(first.text(TAG.gdalMetadata) ?? "");
  const bands = bandVariables(
    image,
    placement,
    items,
    parseNodata(first.text(TAG.gdalNodata), image.type, path, warn),
  );

  let mask: Variable | undefined;
  if (bands.length > 1 && ALPHA.includes(first.numbers(TAG.extraSamples).at(-1) ?? 0)) mask = bands.pop();
  const maskDirectory = others.find((directory) => kindOf(directory) === MASK);
  if (maskDirectory) [mask] = bandVariables(openImage(file, maskDirectory), placement, [], undefined);
  if (mask && String(mask.shape) !== String(image.shape))
    throw damagedFile(path, "its mask is not the size of its image");

  if (others.some((directory) => kindOf(directory) === 0)) {
    const remedy = `Take out another with: gdal_translate GTIFF_DIR:2:${path} second.tif`;
    warn({
      code: "images-skipped",
      message: `${path} holds several images, and only the first is read. ${remedy}`,
    });
  }
  warnOfSidecars(path, warn);
  const fields = bands.map((band) => (mask ? withMask(band, mask) : band));
  return datasetOf([...placement.variables, ...fields], {
    path,
    format: "GeoTIFF",
    attributes: { Conventions: "CF-1.8" },
    close: () => file.close(),
  });
}

/** GDAL lets files beside a GeoTIFF override it. Most hold only statistics, which do not matter here. */
function warnOfSidecars(path: string, warn: Warn): void {
  const [auxiliary, mask] = [`${path}.aux.xml`, `${path}.msk`];
  const overrides =
    existsSync(auxiliary) &&
    /<(NoDataValue|Scale|Offset|SRS|GeoTransform)\b/.test(
      onFile("read", auxiliary, () => readFileSync(auxiliary, "utf8")),
    );
  if (!overrides && !existsSync(mask)) return;
  const remedy = `Put it into the file: gdal_translate --config GDAL_TIFF_INTERNAL_MASK YES ${path} whole.tif`;
  warn({
    code: "sidecar-ignored",
    message: `${overrides ? auxiliary : mask} changes the meaning of ${path}, but is not read. ${remedy}`,
  });
}
