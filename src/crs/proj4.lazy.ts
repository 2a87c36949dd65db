/** proj4, with the map that it lacks. */
import proj4 from "proj4";
import { homolosine } from "./homolosine.js";

(proj4.Proj.projections as unknown as { add(method: object): void }).add(homolosine);

export default (): typeof proj4 => proj4;
