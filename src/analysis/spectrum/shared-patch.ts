/** Reads one or two maps on one lattice, and finds the region in which all have data. */
import { extent, least, max, min, range } from "d3-array";
import { InputError, LimitError } from "../../errors.ts";
import type { Bounds } from "../../geo/bounds.ts";
import { RADIANS } from "../../geo/sphere.ts";
import type { Matrix } from "../../numerics/matrix.ts";
import type { SliceStat, SliceView } from "../../query/slice-view.ts";
import { nodesOf } from "../lattice.ts";
import { groupByRegion, type Polygon } from "../regions.ts";
import type { Patch } from "./harmonics.ts";

export interface PatchOptions {
  stat?: SliceStat;
  bbox?: Bounds;
  polygons?: Polygon[];
  /** Degrees between nodes. Default: those of the finer map, thinned if they are too many. */
  resolution?: number;
}

export interface SharedPatch {
  patch: Patch;
  maps: Matrix;
  /** Degrees between columns, and between rows. */
  steps: [number, number];
}

const USUAL_NODES = 70_000;
const MOST_NODES = 300_000;
const SLACK = 1e-6;

export function sharedPatch(views: SliceView[], options: PatchOptions): SharedPatch {
  const { stat = "mean", bbox, polygons, resolution } = options;
  if (bbox && !(bbox[1] >= -90 && bbox[1] < bbox[3] && bbox[3] <= 90 && bbox[0] !== bbox[2])) {
    throw new InputError(`--bbox must be west,south,east,north, with some area, not ${bbox}`);
  }
  const windows = [...views.map(({ bounds }) => bounds), ...bbox ? [bbox] : []];
  if (polygons) windows.push(boundsOf(polygons));
  const narrowest = least(windows, widthOf)!, west = narrowest[0], east = west + widthOf(narrowest);
  const south = max(windows, (each) => each[1])!, north = min(windows, (each) => each[3])!;
  const finest = least(views, ({ step }) => step)!;
  const own = [resolution ?? finest.step, resolution ?? finest.latStep ?? finest.step] as const;
  const nodes = (east - west) / own[0] * Math.max(0, north - south) / own[1];
  if (resolution !== undefined && nodes > MOST_NODES) {
    throw new LimitError(`a resolution of ${resolution} degrees gives more than ${MOST_NODES} nodes`);
  }
  const every = resolution === undefined ? Math.max(1, Math.ceil(Math.sqrt(nodes / USUAL_NODES))) : 1;
  const steps: [number, number] = [every * own[0], every * own[1]];
  const anchor = finest.bounds[0] + 360 * Math.floor((west - finest.bounds[0]) / 360);
  const lon = axis(anchor, steps[0], west, east).slice(0, Math.floor(360 / steps[0] + SLACK));
  const lat = axis(finest.bounds[1], steps[1], south, north);
  const maps = views.map((view) =>
    Float64Array.from(lon.length && lat.length ? view.sample(stat, lon, lat) : [])
  );
  const members = polygons && new Set(
    groupByRegion(
      [{ name: "", polygons }],
      nodesOf({ columns: lon.length, rows: lat.length, lon: [...lon], lat: [...lat] }),
    )[0]!.members,
  );
  const sine = (degrees: number): number => Math.sin(Math.max(-90, Math.min(90, degrees)) * RADIANS);
  const area = maps[0]!.map((_, node) => {
    const x = lon[node % lon.length]!, y = lat[Math.floor(node / lon.length)]!;
    if (bbox && ((x - bbox[0] + SLACK) % 360 + 360) % 360 > widthOf(bbox) + 2 * SLACK) return 0;
    if (members?.has(node) === false || !maps.every((map) => Number.isFinite(map[node]))) return 0;
    return steps[0] * RADIANS * (sine(y + steps[1] / 2) - sine(y - steps[1] / 2));
  });
  if (area.some(Boolean)) return { patch: { lon, lat, area }, maps, steps };
  const what = views.length > 1 ? "the two maps share no node with data" : "the map has no node with data";
  throw new InputError(what + (bbox || polygons ? " in the region that is asked for" : ""));
}

function widthOf([west, , east]: Bounds): number {
  return Math.min(360, east - west + (east < west ? 360 : 0));
}

function boundsOf(polygons: Polygon[]): Bounds {
  const corners = polygons.flat(2);
  const [west = 0, east = 0] = extent(corners, ([x]) => x),
    [south = 0, north = 0] = extent(corners, ([, y]) => y);
  return [west, south, east, north];
}

function axis(anchor: number, step: number, from: number, to: number): Float64Array {
  const indices = range(Math.ceil((from - anchor) / step - SLACK), (to - anchor) / step + SLACK);
  return Float64Array.from(indices, (i) => Number((anchor + i * step).toFixed(10)));
}
