// Makes the table that src/crs/table.ts reads, from EPSG's definitions and ESRI's, through our own reader of WKT.
import { readdirSync } from "node:fs";
import { rolldown } from "rolldown";
import { generate, readJson } from "./generated.js";

const [EPSG, ESRI] = ["epsg-index", "@esri/proj-codes"];

/** EPSG's shifts where both packages have none, a withdrawn one, or one for a small part of the datum's area. */
const SHIFTS = {
  4127: "-73.472,-51.66,-112.482,0.953,4.6,-2.368,0.586",
  4154: "-110.33,-97.73,-119.85,0.3423,1.1634,0.2715,0.063",
  4162: "-145.907,505.034,685.756,-1.162,2.347,1.592,6.342",
  4280: "",
  4741: "",
  4751: "-11,851,5",
  4805: "577.326,90.129,463.919,5.137,1.474,5.297,2.4232",
  4808: "",
  6990: "-48,55,52",
  104102: "",
  4267: "-8,160,176",
  4284: "23.57,-140.95,-79.8,0,0.35,0.79,-0.22",
};

/** Codes, most of them withdrawn, to which ESRI gives another meaning than EPSG. They are left out. */
const DISPUTED = [
  2063, 2064, 2155, 2244, 2245, 2577, 2694, 2934, 3073, 3076, 3359, 3366, 3454, 5388, 6141, 7804, 8044, 8045,
  26591, 26592, 26747, 26979, 31278, 32018, 32029, 32036,
];

/** Codes that neither package has as WKT: the longitude and latitude that each is based on, and its parameters. */
const MORE = {
  4030: [4030, { proj: "longlat", a: "6378137", rf: "298.257223563" }],
  4041: [4041, { proj: "longlat", a: "6378135", rf: "298.257" }],
  4043: [4043, { proj: "longlat", a: "6378135", rf: "298.26" }],
  29702: [
    4810,
    {
      proj: "omerc",
      lat_0: "-18.9",
      lonc: "44.1",
      alpha: "18.9",
      gamma: "18.9",
      k: "0.9995",
      x_0: "400000",
      y_0: "800000",
    },
  ],
};

const json = (path) => readJson(`node_modules/${path}`);

async function load(input) {
  const { output } = await (await rolldown({ input })).generate();
  return import(`data:text/javascript,${encodeURIComponent(output[0].code)}`);
}

export function buildCrsTable() {
  const sources = ["build/crs-table.js", ...readdirSync("src/crs/wkt").map((name) => `src/crs/wkt/${name}`)];
  return generate("src/crs/table.generated.ts", { packages: [EPSG, ESRI, "proj4"], sources }, async () => {
    const { readWkt } = await load("src/crs/wkt/read.ts");
    const { default: datums } = await load("node_modules/proj4/lib/constants/Datum.js");
    return tabulate(gather(readWkt), datums);
  });
}

/** The definition of each number, in EPSG's words where those can be read, and the numbers that stand for others. */
function gather(readWkt) {
  const [entries, aliases] = [new Map(), new Map([[900913, 3857]])];
  const read = (wkt) => {
    try {
      return readWkt(wkt);
    } catch {
      return undefined;
    }
  };
  for (const { code, kind, wkt } of Object.values(json(`${EPSG}/all.json`))) {
    const definition = Number(code) < 32767 && wkt && read(wkt);
    const base = Number(definition?.datum?.code?.split(":")[1]);
    // A CRS with heights stands for its horizontal part.
    const part = /AUTHORITY\["EPSG","(\d+)"\]\],VERT_CS/.exec(wkt)?.[1];
    if (kind === "CRS-COMPOUNDCRS" && part) aliases.set(Number(code), Number(part));
    else if (base) entries.set(Number(code), { ...definition, base, names: [definition.datum.name] });
  }
  const lists = ["geogcs", "projcs"].flatMap(
    (kind) => Object.values(json(`${ESRI}/pe_list_${kind}.json`))[0],
  );
  for (const { wkid, latestWkid, gcsWkid = latestWkid, wkt, wkt2 } of lists) {
    if (wkid !== latestWkid) aliases.set(wkid, latestWkid);
    const known = entries.get(latestWkid);
    // WKT 1 leaves out axes that are not east and north.
    const northFirst = /AXIS\["Northing[^\]]*ORDER\[1/.test(wkt2);
    if (known && wkid === latestWkid) known.northFirst ||= northFirst;
    if (known && wkt.startsWith("PROJCS") && /^[a-z\d_]+$/.test(known.parameters.proj)) continue;
    const definition = read(wkt);
    if (!definition) continue;
    if (known && wkt.startsWith("GEOGCS")) known.names.push(definition.datum.name);
    else
      entries.set(latestWkid, { ...definition, northFirst, base: gcsWkid, names: [definition.datum.name] });
  }
  for (const [number, [base, parameters]] of Object.entries(MORE)) {
    entries.set(Number(number), { parameters, base, names: [`Not_specified_${number}`] });
  }
  for (const number of DISPUTED) [entries, aliases].forEach((map) => map.delete(number));
  for (const number of entries.keys()) aliases.delete(number);
  for (const entry of entries.values()) entry.base = aliases.get(entry.base) ?? entry.base;
  return { entries: [...entries].sort(([a], [b]) => a - b), aliases };
}

/** epsg-index has the wrong sign or unit on many rotations, so only its plain translations are taken. */
function shiftOf(number, { parameters: { towgs84 = "" } }, datums) {
  const translation = /^(.*[1-9].*),0,0,0,0$/.exec(towgs84)?.[1];
  return SHIFTS[number] ?? translation ?? (datums[`EPSG_${number}`] ?? datums[`ESRI_${number}`])?.towgs84;
}

function tabulate({ entries, aliases }, datums) {
  const forms = new Map();
  const pack = (parameters, isValue) => {
    const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
    const varies = ([name, value]) => isValue.test(name) && value !== "0";
    const form = given.map((entry) => (varies(entry) ? `${entry[0]}=?` : entry.join("="))).join(" ");
    if (!forms.has(form)) forms.set(form, forms.size);
    return [forms.get(form), ...given.filter(varies).map(([, value]) => value)];
  };
  const geographic = entries.filter(([, { parameters }]) => parameters.proj === "longlat");
  const bases = new Set(geographic.map(([number]) => number));
  const projected = entries.filter(([number, { base }]) => !bases.has(number) && bases.has(base));
  // ESRI gives one name to a datum whatever the prime meridian.
  const shifts = new Map(
    geographic.toReversed().flatMap(([number, entry]) => {
      const shift = shiftOf(number, entry, datums);
      return shift ? [[entry.names.at(-1), shift]] : [];
    }),
  );
  const text = (rows) => `\n${rows.map((row) => row.join(" ")).join("\n")}\n`;
  const GEOGRAPHIC = geographic.map(([number, entry]) => {
    const names = [...new Set(entry.names.map((name) => name.replace(/^D_/, "").replaceAll(" ", "_")))];
    const towgs84 = (shiftOf(number, entry, datums) ?? shifts.get(entry.names.at(-1))) || undefined;
    return [number, names.join("|"), ...pack({ ...entry.parameters, towgs84 }, /^towgs84$/)];
  });
  const PROJECTED = projected.map(([number, { parameters, base, northFirst }]) => {
    const own = Object.entries(parameters).filter(
      ([name]) => !/^(a|b|rf|pm|towgs84|ellps|datum|no_defs|wktext)$/.test(name),
    );
    return [
      number,
      base,
      ...pack(
        { ...Object.fromEntries(own), north: northFirst ? "" : undefined },
        /^(lat_\w+|lon_0|lonc|[xyh]_0|k)$/,
      ),
    ];
  });
  return {
    GEOGRAPHIC: text(GEOGRAPHIC),
    PROJECTED: text(PROJECTED),
    ALIASES: text([...aliases]),
    FORMS: [...forms.keys()],
  };
}
