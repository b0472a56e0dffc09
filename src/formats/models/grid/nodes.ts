import { greatest, range } from "d3-array";
import { listNames } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import type { GridModel } from "../../../volume/grid-model.ts";
import { extentOf, type Reading, textOf } from "./dataset.ts";
import type { Labelled } from "./labels.ts";
import type { Ordering } from "./slabs.ts";
import { readCoordinates, tidy } from "./values.ts";

export type Footprint = Pick<GridModel, "columns" | "rows" | "lon" | "lat" | "projected">;

export interface Nodes {
  footprint: Footprint;
  east: Ordering;
  north: Ordering;
}

/** The nodes of a model that is the same everywhere. */
export const EVERYWHERE: Footprint = { columns: 2, rows: 2, lon: [-180, 0], lat: [-90, 90] };

const AXES = {
  lon: {
    name: "longitude",
    direction: "east",
    fallback: "x",
    others: /^(nav_lon|xlong?|lons|longitudes|glon)$/,
  },
  lat: {
    name: "latitude",
    direction: "north",
    fallback: "y",
    others: /^(nav_lat|xlat|lats|latitudes|glat|colat\w*)$/,
  },
};
const SAME_MERIDIAN = 1e-4;

/** How surely a field is the longitude or the latitude; 0 if it is not. */
export function positionScore({ field, role, name, unit, isChosen }: Labelled, axis: "lon" | "lat"): number {
  const { name: standard, direction, fallback, others } = AXES[axis];
  if (isChosen) return role === axis ? 4 : 0;
  if (/^(grid|projection)_/.test(textOf(field, "standard_name")) || unit?.base === "km") return 0;
  if (role === axis || others.test(name)) return 3;
  if (role === "lon" || role === "lat" || /b(ou)?nds$/.test(name)) return 0;
  if (textOf(field, "standard_name") === standard || unit?.base === direction) return 2;
  return name === fallback ? 1 : 0;
}

/** Of several grids in one file, the one that most of `wanted` are on. */
export function findNodes(labels: Labelled[], wanted: Labelled[], reading: Reading): Nodes {
  const found = (axis: "lon" | "lat"): Labelled[] =>
    labels.filter((label) => positionScore(label, axis) > 0 && spanned(label).length <= 2).slice(0, 20);
  const pairs = found("lon").flatMap((lon) => found("lat").map((lat) => ({ lon, lat })));
  const best = greatest(pairs, ({ lon, lat }) => {
    const dimensions = [...spanned(lon), ...spanned(lat)];
    const users = wanted.filter(({ field }) => dimensions.every((name) => field.dimensions.includes(name)));
    return Math.sign(users.length) * 1e6 + (positionScore(lon, "lon") + positionScore(lat, "lat")) * 1e3 +
      users.length;
  });
  if (!best) {
    reading.refuse(
      `it has no longitude and latitude among ${
        listNames(labels.map(({ field }) => field.name), 20) || "its variables"
      }; ` +
        "name them with --columns lon=...,lat=..., or add them to a projected grid",
    );
  }
  const [x, y] = [spanned(best.lon), spanned(best.lat)];
  const [lon, lat] = [degrees(best.lon, "lon", reading), degrees(best.lat, "lat", reading)];
  if (x.length === 1 && y.length === 1 && x[0] !== y[0]) return straight(lon, lat, x[0]!, y[0]!, reading);
  if (x.length !== 2 || x.join() !== y.join()) {
    reading.refuse(
      "its longitudes and latitudes do not form a grid of at least 2 by 2 nodes; import points as a plain table",
    );
  }
  const [rows, columns] = best.lon.field.shape.filter((length) => length > 1) as [number, number];
  const byColumn = (values: number[]): boolean => values.every((value, i) => value === values[i % columns]);
  const byRow = (values: number[]): boolean => values.every((value, i) => value === values[i - i % columns]);
  const down = (values: number[]): number[] => range(rows).map((row) => values[row * columns]!);
  if (byColumn(lon) && byRow(lat)) return straight(lon.slice(0, columns), down(lat), x[1]!, x[0]!, reading);
  if (byRow(lon) && byColumn(lat)) return straight(down(lon), lat.slice(0, columns), x[0]!, x[1]!, reading);
  const middle = lon[(rows >> 1) * columns + (columns >> 1)]!;
  return {
    footprint: {
      columns,
      rows,
      lon: lon.map((east) => east - 360 * Math.round((east - middle) / 360)),
      lat,
      projected: true,
    },
    east: { dimension: x[1]!, order: range(columns) },
    north: { dimension: x[0]!, order: range(rows) },
  };
}

function spanned({ field }: Labelled): string[] {
  return field.dimensions.filter((_, i) => field.shape[i]! > 1);
}

function degrees(label: Labelled, axis: "lon" | "lat", reading: Reading): number[] {
  const { field, name, unit } = label;
  let values = readCoordinates(field, reading);
  if (values.some(Number.isNaN)) reading.refuse(`${field.name} has values that are missing`);
  if (/^radians?$/i.test(textOf(field, "units"))) values = values.map((value) => tidy(value * 180 / Math.PI));
  if (name.startsWith("colat")) values = values.map((value) => tidy(90 - value));
  if (unit?.per === -1) {
    // Signed values under such a unit are a slip of the label, as in TX2000.
    const isMeant = extentOf(values)[0] >= 0;
    if (isMeant) values = values.map((value) => 0 - value);
    const how = isMeant
      ? "so its sign is changed"
      : `but is signed, so it is read as degrees ${AXES[axis].direction}`;
    reading.warn(`${field.name} is labelled ${textOf(field, "units")}, ${how}.`);
  }
  const [least, most] = extentOf(values);
  if (Math.max(-least, most) > (axis === "lon" ? 540 : 90.001)) {
    reading.refuse(
      `${field.name} runs from ${least} to ${most}, which is no ${AXES[axis].name}; ` +
        "name the right variables with --columns lon=...,lat=..., or add them to a projected grid",
    );
  }
  if (positionScore(label, axis) === 1) reading.warn(`${field.name} is read as ${AXES[axis].name}.`);
  return axis === "lat" ? values.map((value) => Math.max(-90, Math.min(90, value))) : values;
}

export function straight(lon: number[], lat: number[], x: string, y: string, reading: Reading): Nodes {
  if (lon.length * lat.length > LIMITS.gridNodes) {
    reading.refuse(`the grid has ${lon.length * lat.length} nodes, and the limit is ${LIMITS.gridNodes}`);
  }
  for (const [name, values] of [["longitude", lon], ["latitude", lat]] as const) {
    if (new Set(values).size < values.length) reading.refuse(`a ${name} is listed twice`);
  }
  const rows = range(lat.length).sort((a, b) => lat[a]! - lat[b]!);
  const columns = meridians(lon);
  if (columns.length < 2) reading.refuse("it has only one meridian");
  const start = lon[columns[0]!]!;
  const turn = start < -180 ? 360 : start >= 360 ? -360 : 0;
  return {
    footprint: {
      columns: columns.length,
      rows: rows.length,
      lon: columns.map((i) => tidy(lon[i]! + turn + (lon[i]! < start ? 360 : 0))),
      lat: rows.map((i) => lat[i]!),
    },
    east: { dimension: x, order: columns },
    north: { dimension: y, order: rows },
  };
}

/** Eastward from the edge of the grid, which is its widest gap, and with no meridian twice. */
function meridians(lon: number[]): number[] {
  const [west] = extentOf(lon);
  const order = range(lon.length).filter((i) => lon[i]! < west + 360 - SAME_MERIDIAN).sort((a, b) =>
    lon[a]! - lon[b]!
  );
  const gaps = order.map((i, at) => lon[i]! - (at > 0 ? lon[order[at - 1]!]! : lon[order.at(-1)!]! - 360));
  const [, widest] = extentOf(gaps);
  const edge = widest > Math.max(1.5 * gaps[0]!, 30) ? gaps.indexOf(widest) : 0;
  return [...order.slice(edge), ...order.slice(0, edge)];
}
