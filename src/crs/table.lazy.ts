import * as table from "./table.generated.js";

export default (): typeof table => table;
