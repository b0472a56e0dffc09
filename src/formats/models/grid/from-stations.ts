/** Stations that fill a lattice, as a grid. */
import { InputError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import type { Posterior, ProfileMoments, StationSet } from "../../../posterior/posterior.ts";
import { drawCount } from "../../../posterior/thin.ts";
import { shortestDecimal } from "../../../volume/depth-axis.ts";
import type { GridModel, GridVariable } from "../../../volume/grid-model.ts";
import { Reading } from "./dataset.ts";
import { distinct, type Index, LEAST_FILL, withOmitted } from "./lattice.ts";
import { straight } from "./nodes.ts";

/** Kriging this many stations is slow, and adds nothing to what their lattice gives. */
const MANY_NODES = 10_000;

export function gridHint({ stations }: StationSet): string | undefined {
  if (stations.length <= MANY_NODES || stations.some((station) => drawCount(station) > 0)) return undefined;
  const [east, north] = latticeOf(stations) ?? [];
  if (!east || !north) return undefined;
  return `The ${stations.length} stations lie on a lattice of ${east.values.length} by ${north.values.length} nodes. ` +
    "To serve them on those nodes, which is much faster, import them into a new model with --grid.";
}

export function stationsToGrid({ stations, units, ...facts }: StationSet, file: string): GridModel {
  const reading = new Reading(file);
  const refuse = (reason: string): never => {
    throw new InputError(`${reason}; leave out --grid`, { file, parameter: "grid" });
  };
  if (stations.some((station) => drawCount(station) > 0)) refuse("it holds draws, which a grid cannot keep");
  const [east, north] = latticeOf(stations) ??
    refuse(`its ${stations.length} positions do not fill a lattice`);
  const { footprint, east: { order } } = straight(east.values, north.values, "x", "y", reading);
  const columnOf = new Map(order.map((index, column) => [index, column]));
  const nodes = footprint.columns * footprint.rows;

  const variables: Record<string, GridVariable> = {};
  let room: number = LIMITS.gridValues;
  for (const [name, unit] of Object.entries(units)) {
    const profiles = stations.map((station) => momentsOf(station, name));
    const levels = sharedLevels(profiles);
    const hasSd = profiles.some((profile) => profile?.sd);
    if (levels.length > LIMITS.depths || (room -= levels.length * nodes * (hasSd ? 2 : 1)) < 0) {
      refuse(`its nodes have ${levels.length} different depths of ${name}, which is too many for a grid`);
    }
    const [mean, sd] = (hasSd ? ["mean", "sd"] as const : ["mean"] as const).map((statistic) => {
      const values = new Float32Array(levels.length * nodes).fill(NaN);
      profiles.forEach((profile, i) => {
        const [own, column] = [profile?.[statistic], columnOf.get(east.of[i]!)];
        if (!own || column === undefined) return;
        resample(profile!.depth, own, levels).forEach((value, level) => {
          const at = level * nodes + north.of[i]! * footprint.columns + column;
          if (Number.isNaN(values[at])) values[at] = value;
          else if (values[at] !== value) {
            refuse(`it has two values of ${name} at ${stations[i]!.lon}, ${stations[i]!.lat}`);
          }
        });
      });
      return values;
    });
    const isSurface = !stations.some(({ profiles }) => profiles[name]);
    variables[name] = {
      unit,
      depths: isSurface ? null : levels.map(shortestDecimal),
      mean: mean!,
      ...(sd && { sd }),
    };
  }
  if (stations.some(({ elevationM }) => elevationM !== undefined)) {
    facts.warnings.push("A grid does not keep the elevations of its nodes.");
  }
  return { ...facts, ...footprint, variables };
}

function latticeOf(stations: Posterior[]): [Index, Index] | undefined {
  const axes = (["lon", "lat"] as const).map((axis) =>
    distinct(Float64Array.from(stations, (station) => station[axis]))
  );
  const [columns, rows] = axes.map(({ values }) => values.length) as [number, number];
  // Scattered stations each have a column and a row of their own.
  if (stations.length < Math.max(1.5 * columns, 1.5 * rows, columns * rows * LEAST_FILL)) return undefined;
  return axes.map((axis) => withOmitted(axis, columns * rows > stations.length, undefined, 90)) as [
    Index,
    Index,
  ];
}

/** A surface is a profile of one level. */
function momentsOf(
  { profiles, surfaces }: Posterior,
  name: string,
): Omit<ProfileMoments, "kind"> | undefined {
  const [profile, surface] = [profiles[name], surfaces[name]];
  if (surface?.kind !== "moments") return profile?.kind === "moments" ? profile : undefined;
  const sd = surface.sd === undefined ? undefined : Float32Array.of(surface.sd);
  return { depth: Float32Array.of(0), mean: Float32Array.of(surface.mean), sd };
}

/** Every depth that any profile has, twice where one jumps, so that each polyline is kept exactly. */
function sharedLevels(profiles: ({ depth: Float32Array } | undefined)[]): number[] {
  const [all, jumps] = [new Set<number>(), new Set<number>()];
  for (const profile of profiles) {
    profile?.depth.forEach((km, i, own) => (km === own[i - 1] ? jumps : all).add(km));
  }
  return [...all, ...jumps].sort((a, b) => a - b);
}

function resample(depth: Float32Array, values: Float32Array, levels: number[]): Float32Array {
  let at = 0;
  return Float32Array.from(levels, (km, level) => {
    const isUnderJump = km === levels[level - 1];
    while (depth[at]! < km || (isUnderJump && depth[at + 1] === km)) at++;
    if (depth[at] === km) return values[at]!;
    const share = (km - depth[at - 1]!) / (depth[at]! - depth[at - 1]!);
    return values[at - 1]! + share * (values[at]! - values[at - 1]!);
  });
}
