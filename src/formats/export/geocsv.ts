/** GeoCSV 2.0 as EarthScope's EMC writes it: attributes in comments, then a row for each node and level. */
import { printable } from "../../../tiles/printable.ts";
import { POWERS, toDecimals } from "../../numerics/decimals.ts";
import type { Attributes, Dataset } from "./dataset.ts";
import { createPace } from "../../pace.ts";

const PIECE_CHARACTERS = 1 << 16;
const RESERVED_TAGS = ["x", "y", "z", "global", "header", "dataset", "delimiter"];

export async function* encodeGeoCsv(dataset: Dataset): AsyncGenerator<Uint8Array> {
  const { box: { columns, rows, lon, lat, levels, projected, arrays } } = dataset;
  const encoder = new TextEncoder();
  const pace = createPace();
  const [count, stride] = [levels?.length ?? 1, arrays.length];
  const levelCells = levels?.map((level) => `,${level}`) ?? [""];
  const values = new Float32Array(count * stride);
  let text = header(dataset);
  for (let j = 0; j < rows.length; j++) {
    for (let i = 0; i < columns.length; i++) {
      arrays.forEach(({ levels, read }, a) => {
        read(i, j, 0, levels ? count : 1, values, a, stride);
        if (!levels) { for (let k = 1; k < count; k++) values[k * stride + a] = values[a]!; }
      });
      const node = j * columns.length + i;
      const place = projected ? `${lon[node]},${lat[node]}` : `${lon[i]},${lat[j]}`;
      const end = projected ? `,${i},${j}\n` : "\n";
      const cells = new Array<string>(stride);
      for (let k = 0; k < count; k++) {
        for (let a = 0, at = k * stride; a < stride; a++, at++) {
          if (k === 0 || values[at] !== values[at - stride]) cells[a] = shortest(values[at]!);
        }
        text += `${place}${levelCells[k]},${cells.join(",")}${end}`;
      }
      if (text.length >= PIECE_CHARACTERS) {
        yield encoder.encode(text);
        text = "";
      }
      await pace();
    }
  }
  if (text) yield encoder.encode(text);
}

function header({ box, attributes, coordinates, variables }: Dataset): string {
  const lines = (prefix: string, attributes: Attributes): string[] =>
    Object.entries(attributes).map(([name, value]) => `# ${prefix}_${name}: ${inert(String(value))}`);
  const columns: { name: string; attributes: Attributes }[] = [
    ...coordinates.map(({ name, attributes, shape }) => ({
      name,
      attributes: { dimensions: shape.length, ...attributes },
    })),
    ...variables.map(({ name, attributes, shape }) => ({
      name,
      attributes: { dimensions: shape.length, ...attributes, missing_value: "nan" },
    })),
    ...box.projected
      ? [
        { name: "x", attributes: { long_name: "column of the projected grid" } },
        { name: "y", attributes: { long_name: "row of the projected grid" } },
      ]
      : [],
  ];
  const axes = [...box.projected ? ["x", "y"] : ["longitude", "latitude"], coordinates[2]?.name];
  const taken = new Set([...columns.map(({ name }) => name.split("_")[0]), ...RESERVED_TAGS]);
  // EMC's converter knows the axes as x, y and z, and ends any other column's tag at its first underscore.
  const tagOf = (name: string): string => {
    if (axes.includes(name)) return "xyz"[axes.indexOf(name)]!;
    if (!name.includes("_") && !RESERVED_TAGS.includes(name)) return name;
    let tag = name.replaceAll("_", "");
    while (taken.has(tag)) tag += "0";
    taken.add(tag);
    return tag;
  };
  return [
    "# dataset: GeoCSV 2.0",
    "# delimiter: ,",
    ...lines("global", attributes),
    ...columns.flatMap(({ name, attributes }) => {
      const tag = tagOf(name), described = { variable: name, ...attributes };
      // Other readers look a column up by its name. Only one prefix may claim the column.
      const byName = tag === name || RESERVED_TAGS.includes(name) ? [] : lines(name, described);
      return [...byName, ...lines(tag, { column: name, ...described })];
    }),
    columns.map(({ name }) => name).join(","),
    "",
  ].join("\n");
}

/** One line, in which no cell that a spreadsheet splits off starts as a formula. */
function inert(text: string): string {
  return printable(text).replace(/[\u2028\u2029]/g, " ").replace(/([,;][ "]*)(?=[=+@-])/g, "$1'");
}

/** A short decimal that reads back as the same float32. */
function shortest(value: number): string {
  if (!Number.isFinite(value)) return "nan";
  const first = 6 - Math.floor(Math.log10(Math.abs(value)));
  for (let decimals = first; decimals >= 0 && decimals < POWERS.length; decimals++) {
    const rounded = toDecimals(value, decimals);
    if (Math.fround(rounded) === value) return String(rounded);
  }
  return String(value);
}
