/** Puts the rows of a GeoCSV file, in any order and with any left out, on the grid that they come from. */
import { greatest } from "d3-array";
import { LIMITS } from "../../../limits.ts";
import { isSurfaceName } from "../../../posterior/variables.ts";
import type { ReadOptions } from "../read-options.ts";
import { type Dataset, type Field, type Reading, textOf } from "./dataset.ts";
import type { RowSet } from "./geocsv.ts";
import { labelFields, type Labelled } from "./labels.ts";
import { distinct, findLattice, type Index, placeNodes } from "./lattice.ts";
import { verticalKind } from "./levels.ts";
import { positionScore } from "./nodes.ts";

export function pivot(rows: RowSet, options: ReadOptions, reading: Reading): Dataset {
  const labels = labelFields(rows.fields, options.columns ?? {}, reading);
  const [lon, lat] = (["lon", "lat"] as const).map((axis) =>
    greatest(labels.filter((label) => positionScore(label, axis) > 0), (label) => positionScore(label, axis))
      ?.field
  );
  // With no position it is a 1-D model, or is refused for that later.
  if (!lon && !lat) return rows;
  if (!lon || !lat) {
    return reading.refuse("it needs both longitude and latitude; name them with --columns lon=...,lat=...");
  }
  for (const field of [lon, lat]) {
    const row = field.read().findIndex(Number.isNaN);
    if (row >= 0) reading.refuse(`${field.name} has no value`, rows.lines[row]);
  }
  const { east, north, isProjected } = findLattice(rows, lon, lat, labels, reading);
  const [columns, count] = [east.values.length, rows.lines.length];
  const nodes = columns * north.values.length;
  const nodeOf = east.of.map((column, row) => north.of[row]! * columns + column);
  const vertical = findVertical(labels, new Set(nodeOf).size < count)?.field;
  const levels = vertical
    ? indexLevels(vertical, nodeOf, nodes, rows, reading)
    : { values: [0], of: new Int32Array(count) };
  checkWhole(rows, [east, north, levels], reading);

  const flat = { dimensions: ["north", "east"], shape: [north.values.length, columns] };
  const axis = (field: Field, dimension: string, { values }: Index): Field => ({
    ...field,
    dimensions: [dimension],
    shape: [values.length],
    read: () => Float64Array.from(values),
  });
  const fields = rows.fields.map((field): Field => {
    if (field === vertical) return axis(field, "level", levels);
    if (field === lon || field === lat) {
      if (isProjected) {
        return {
          ...field,
          ...flat,
          read: () => placeNodes(field.read(), nodeOf, east, north, reading),
        };
      }
      return field === lon ? axis(field, "east", east) : axis(field, "north", north);
    }
    const isFlat = !vertical || isSurface(labels.find((label) => label.field === field), nodeOf, nodes);
    const read = (): Float64Array => {
      const [given, values] = [
        field.read(),
        new Float64Array(nodes * (isFlat ? 1 : levels.values.length)).fill(NaN),
      ];
      for (let row = 0; row < count; row++) {
        const level = isFlat ? 0 : levels.of[row]!;
        if (level < 0 || (isFlat && Number.isNaN(given[row]))) continue;
        const at = level * nodes + nodeOf[row]!;
        if (isFlat && !Number.isNaN(values[at]) && values[at] !== given[row]) {
          reading.refuse(
            `this node has a second ${field.name}; if it is at another depth, name the column with --columns depth=...`,
            rows.lines[row],
          );
        }
        values[at] = given[row]!;
        // A node that lists the depth of a discontinuity once has no jump there.
        if (!isFlat && levels.values[level + 1] === levels.values[level]) values[at + nodes] = given[row]!;
      }
      return values;
    };
    return isFlat ? { ...field, ...flat, read } : {
      ...field,
      dimensions: ["level", ...flat.dimensions],
      shape: [levels.values.length, ...flat.shape],
      read,
    };
  });
  return { attributes: rows.attributes, fields };
}

/** Where each node has one row, a `depth` that varies is that of a surface, such as a slab. */
function findVertical(labels: Labelled[], isStacked: boolean): Labelled | undefined {
  const candidates = labels.filter((label) =>
    verticalKind(label) && !isSurfaceName(label.name) && (isStacked || new Set(label.field.read()).size === 1)
  );
  return greatest(
    candidates,
    ({ isChosen, role, name }) => isChosen ? 3 : role === "depth" ? 2 : Number(/^(z|period)$/.test(name)),
  );
}

/** Levels run the way the file does, and a depth that some node lists twice is two of them. -1 is for a row with none. */
function indexLevels(
  field: Field,
  nodeOf: Int32Array,
  nodes: number,
  { lines }: RowSet,
  reading: Reading,
): Index {
  const depths = field.read();
  const { values, of } = distinct(depths);
  if (values.length * nodes > Math.min(LIMITS.gridValues, 1000 * depths.length)) {
    reading.refuse(
      `its ${values.length} values of ${field.name} are not levels that the nodes share; import it as a plain table`,
    );
  }
  const seen = new Uint8Array(values.length * nodes);
  const isDouble = new Uint8Array(values.length);
  const isSecond = new Uint8Array(depths.length);
  let trend = 0;
  for (let row = 0; row < depths.length; row++) {
    if (of[row]! < 0) continue;
    trend += Math.sign(depths[row]! - depths[row - 1]!) || 0;
    const times = ++seen[of[row]! * nodes + nodeOf[row]!]!;
    if (times > 2) reading.refuse(`this node lists ${field.name} ${depths[row]} more than twice`, lines[row]);
    if (times === 2) isDouble[of[row]!] = isSecond[row] = 1;
  }
  if (values.length > 0 && isDouble.every(Boolean)) {
    reading.refuse(
      `every ${field.name} is listed twice at a node; keep one time or one model in the file`,
      lines[isSecond.indexOf(1)],
    );
  }
  const levels: number[] = [];
  const first: number[] = [];
  for (const i of trend < 0 ? [...values.keys()].reverse() : values.keys()) {
    first[i] = levels.length;
    levels.push(...isDouble[i] ? [values[i]!, values[i]!] : [values[i]!]);
  }
  return { values: levels, of: of.map((i, row) => i < 0 ? -1 : first[i]! + isSecond[row]!) };
}

function isSurface(label: Labelled | undefined, nodeOf: Int32Array, nodes: number): boolean {
  if (!label) return false;
  const { field, name, unit } = label;
  const dimensions = textOf(field, "dimensions");
  if (dimensions === "3") return false;
  if (dimensions !== "2" && !isSurfaceName(name.replace(/_q\d{4}$/, "")) && unit?.base !== "km") return false;
  const first = new Float64Array(nodes).fill(NaN);
  return field.read().every((value, row) => {
    if (Number.isNaN(first[nodeOf[row]!])) first[nodeOf[row]!] = value;
    return Number.isNaN(value) || first[nodeOf[row]!] === value;
  });
}

/** Rows may be left out on purpose, but a file that lacks only the end of its last slab was probably cut. */
function checkWhole({ lines, isUnfinished }: RowSet, axes: Index[], reading: Reading): void {
  const cells = axes.reduce((product, { values }) => product * values.length, 1);
  const missing = cells - lines.length;
  const isCut = missing > 0 &&
    axes.some(({ values, of }) =>
      values.length > 1 && cells / values.length - of.filter((i) => i === of.at(-1)).length === missing
    );
  if (isCut && isUnfinished) {
    reading.refuse("the file seems cut short; if it is whole, end it with a line break", lines.at(-1));
  }
  if (isCut) reading.warn(`${reading.file} may be cut short: only its last ${missing} rows are missing.`);
  else if (isUnfinished && missing > 0) {
    reading.warn(`${reading.file} may be cut short: it does not end with a line break.`);
  }
}
