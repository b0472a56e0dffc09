import { InputError } from "../../src/errors.ts";
import type { Bounds } from "../../src/geo/bounds.ts";
import { toDecimals } from "../../src/numerics/decimals.ts";
import { checkPlace } from "../../src/query/place.ts";
import { parseNumber } from "../parse-numbers.ts";
import { checkSize, type Sampling } from "./coverage.ts";
import { chooseLevels, type DataQuery } from "./data-query.ts";

type Cube = { bbox: string } & Partial<Record<`resolution-${"x" | "y" | "z"}`, number>>;

/** In cells. A published axis is often float32, so a node on the edge of a box may be just outside it. */
const EDGE = 1e-4;

/** The model's nodes inside a box. Across the antimeridian x runs past 180, since an axis must be monotonic. */
export function cube(query: DataQuery, options: Cube): Sampling {
  const { bounds: [west, south, east, north], range } = parseBox(options.bbox);
  const z = query.z ?? range;
  let levels = chooseLevels({ ...query, z });
  if (levels && z === undefined) throw new InputError("z is required", { parameter: "z" });
  if (levels && options["resolution-z"] !== undefined) {
    const [top = NaN, bottom = NaN, ...more] = z!.split("/").map(Number);
    if (!Number.isFinite(top + bottom) || more.length > 0) {
      throw new InputError("resolution-z needs z as min/max", { parameter: "resolution-z" });
    }
    levels = spread(options, "resolution-z", top, bottom) ?? levels;
  }

  const { grid, manifest: { plan: { window } } } = query.model;
  const margin = EDGE * grid.spec.step;
  const x = spread(options, "resolution-x", west, east) ??
    Array.from(grid.lon.subarray(window[0], window[2] + 1))
      .map((lon) => toDecimals(lon - 360 * Math.floor((lon - west + margin) / 360), 10))
      .filter((lon) => lon <= east + margin).sort((a, b) => a - b);
  const y = spread(options, "resolution-y", south, north) ??
    Array.from(grid.lat.subarray(window[1], window[3] + 1))
      .filter((lat) => lat >= south - margin && lat <= north + margin);
  if (x.length === 0 || y.length === 0) {
    throw new InputError("bbox holds no node of the model: widen it, or give resolution-x and resolution-y", {
      parameter: "bbox",
    });
  }
  checkSize(x.length * y.length * (levels?.length ?? 1) * query.parameters.length);
  return {
    isMulti: false,
    domains: [{
      domainType: "Grid",
      axes: { x: { values: x }, y: { values: y } },
      shape: { y: y.length, x: x.length },
      places: { lon: y.flatMap(() => x), lat: y.flatMap((lat) => x.map(() => lat)) },
      levels,
    }],
  };
}

function parseBox(text: string): { bounds: Bounds; range?: string } {
  const refuse = (rule: string): InputError => new InputError(`bbox ${rule}`, { parameter: "bbox" });
  const numbers = text.split(",").map((each) => parseNumber(each, "bbox"));
  if (numbers.length !== 4 && numbers.length !== 6) {
    throw refuse("must be west,south,east,north or west,south,top,east,north,bottom");
  }
  const [west, south, top] = numbers as [number, number, number];
  const [east, north, bottom] = numbers.slice(numbers.length / 2) as [number, number, number?];
  checkPlace(west, south, { parameter: "bbox", item: "the first corner" });
  checkPlace(east, north, { parameter: "bbox", item: "the second corner" });
  if (south > north) throw refuse("must give south before north");
  return {
    bounds: [west, south, east < west ? east + 360 : east, north],
    range: bottom === undefined ? undefined : `${top}/${bottom}`,
  };
}

/** As many even values as were asked for, with both ends. None, or 0, leaves the model's own. */
function spread(
  options: Cube,
  parameter: Exclude<keyof Cube, "bbox">,
  from: number,
  to: number,
): number[] | undefined {
  const length = options[parameter];
  if (!length) return undefined;
  if (length < 2) throw new InputError(`${parameter} must be at least 2, for the two ends`, { parameter });
  checkSize(length);
  return [
    ...new Set(Array.from({ length }, (_, i) => toDecimals(from + (to - from) * i / (length - 1), 10))),
  ];
}
