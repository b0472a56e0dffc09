import type { Posterior, Profile, Surface } from "../../../posterior/posterior.ts";
import type { StationRows } from "./group-rows.ts";
import { gather, type Polylines, type Tracer } from "./polylines.ts";
import type { Column, Rows } from "../../table/heading.ts";

export interface Variables {
  profiles: Column[];
  surfaces: Column[];
  /** Absent when the table has no depth. */
  tracer?: Tracer;
}

/** A variable that is blank throughout the station is left out of it. */
export function buildStation(
  rows: Rows,
  { id, lon, lat, draws }: StationRows,
  { profiles, surfaces, tracer }: Variables,
  warnings: Set<string>,
): Posterior {
  const station: Posterior = { id, lon, lat, profiles: {}, surfaces: {} };
  const elevation = rows.find("elevation");
  const elevationM = elevation ? constant(rows, elevation, draws, "station") : NaN;
  if (!Number.isNaN(elevationM)) station.elevationM = elevationM;

  const weight = rows.find("weight");
  if (weight && !rows.find("draw")) {
    warnings.add(`Column "${weight.text}" is not used, since there is no draw column.`);
  } else if (weight) {
    const weights = drawWeights(rows, weight, draws);
    if (weights.includes(0)) warnings.add("Draws of zero weight are left out.");
    draws = draws.filter((_, draw) => weights[draw]! > 0);
    station.weights = weights.filter((share) => share > 0);
  }

  const points = tracer?.trace(draws);
  for (const column of profiles) {
    const profile = buildProfile(rows, column, points!, warnings);
    if (profile) station.profiles[column.name] = profile;
  }
  for (const column of surfaces) {
    const surface = buildSurface(rows, column, draws, warnings);
    if (surface) station.surfaces[column.name] = surface;
  }
  return station;
}

function drawWeights(rows: Rows, column: Column, draws: Uint32Array[]): Float32Array {
  const weights = draws.map((list) => {
    const weight = constant(rows, column, [list], "draw");
    if (!(weight >= 0)) rows.refuse(list[0]!, "the draw's weight is missing or negative");
    return weight;
  });
  const most = weights.reduce((a, b) => Math.max(a, b));
  if (most === 0) rows.refuse(draws[0]![0]!, "every draw of the station has zero weight");
  // Raw likelihoods can lie outside the range of float32.
  return Float32Array.from(weights, (weight) => most > 1e-20 && most < 1e20 ? weight : weight / most);
}

function buildProfile(
  rows: Rows,
  column: Column,
  points: Polylines,
  warnings: Set<string>,
): Profile | undefined {
  const { offsets, depth, row } = points;
  const value = gather(column.values, row);
  if (value.every(Number.isNaN)) return undefined;
  const sdColumn = rows.find("sd", column.name);
  if (rows.find("draw")) {
    if (sdColumn) warnings.add(`Column "${sdColumn.text}" is not used, since the draws give the spread.`);
    return { kind: "draws", offsets, depth, value };
  }
  const sd = sdColumn && gather(sdColumn.values, row);
  const lacking = sd?.some((spread, i) => Number.isNaN(spread) && !Number.isNaN(value[i]));
  if (lacking) {
    warnings.add(`Column "${sdColumn!.text}" is blank for some values, whose uncertainty is unknown.`);
  }
  return { kind: "moments", depth, mean: value, ...(sd && !sd.every(Number.isNaN) && { sd }) };
}

function buildSurface(
  rows: Rows,
  column: Column,
  draws: Uint32Array[],
  warnings: Set<string>,
): Surface | undefined {
  const isEnsemble = rows.find("draw") !== undefined;
  const values = draws.map((list) => constant(rows, column, [list], isEnsemble ? "draw" : "station"));
  const given = values.filter((value) => !Number.isNaN(value));
  if (given.length === 0) return undefined;
  const sdColumn = rows.find("sd", column.name);
  // One value for all draws, with its own error or written only once, is the station's and not each draw's.
  const isShared = given.every((value) => value === given[0]) &&
    (sdColumn || (given.length === 1 && values.length > 1));
  if (isEnsemble && !isShared) {
    if (sdColumn) warnings.add(`Column "${sdColumn.text}" is not used, since the draws give the spread.`);
    return { kind: "draws", value: Float32Array.from(values) };
  }
  const sd = sdColumn ? constant(rows, sdColumn, draws, "station") : NaN;
  return { kind: "moments", mean: given[0]!, ...(!Number.isNaN(sd) && { sd }) };
}

/** The one value that some rows hold, blanks aside. */
function constant(rows: Rows, { values, text }: Column, lists: Uint32Array[], owner: string): number {
  let first = -1;
  for (const list of lists) {
    for (let i = 0; i < list.length; i++) {
      const row = list[i]!;
      if (Number.isNaN(values[row])) continue;
      if (first < 0) first = row;
      else if (values[row] !== values[first]) {
        rows.refuse(
          row,
          `"${text}" is ${values[row]} here, but ${values[first]} on line ${
            rows.lineOf(first)
          } of the same ${owner}`,
        );
      }
    }
  }
  return first < 0 ? NaN : values[first]!;
}
