/** sql.js, told where the bundler has put its WebAssembly. */
import initSqlJs from "sql.js";
import address from "sql.js/dist/sql-wasm-browser.wasm?url";

export default (): ReturnType<typeof initSqlJs> => initSqlJs({ locateFile: () => address });
