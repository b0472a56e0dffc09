import { InputError } from "../../errors.ts";
import type { Posterior, Profile, ProfileDraws, Surface } from "../../posterior/posterior.ts";
import { drawCount } from "../../posterior/thin.ts";

/** One ensemble from files that each hold one or more draws of the same variables. */
export function joinDraws(sources: { file: string; station: Posterior }[]): Posterior {
  const first = sources[0]!;
  const names = ({ profiles, surfaces }: Posterior): string =>
    `${Object.keys(profiles).sort()};${Object.keys(surfaces).sort()}`;
  for (const { file, station } of sources) {
    const refuse = (cause: string): never => {
      const other = sources.find((source) => source.station !== station)!.file;
      throw new InputError(`is of the same place as ${other}, but they are not draws: ${cause}`, { file });
    };
    const quantities = [...Object.values(station.profiles), ...Object.values(station.surfaces)];
    if (quantities.some((q) => q.kind === "moments" && q.sd !== undefined)) {
      refuse("it gives a standard deviation");
    }
    if (names(station) !== names(first.station)) refuse("their variables differ");
    if (!station.weights !== !first.station.weights) refuse("only one has weights");
  }
  const stations = sources.map(({ station }) => station);
  const joined: Posterior = { ...first.station, profiles: {}, surfaces: {} };
  for (const name of Object.keys(first.station.profiles)) {
    joined.profiles[name] = joinProfiles(stations.map(({ profiles }) => profiles[name]!));
  }
  for (const name of Object.keys(first.station.surfaces)) {
    const values = stations.map((station) => surfaceDraws(station.surfaces[name]!, drawCount(station) || 1));
    joined.surfaces[name] = { kind: "draws", value: concat(values) };
  }
  if (joined.weights) joined.weights = concat(stations.map(({ weights }) => weights!));
  return joined;
}

function surfaceDraws(surface: Surface, count: number): Float32Array {
  return surface.kind === "draws" ? surface.value : new Float32Array(count).fill(surface.mean);
}

function joinProfiles(profiles: Profile[]): ProfileDraws {
  const offsets = [0];
  for (const profile of profiles) {
    const start = offsets.at(-1)!;
    const ends = profile.kind === "draws" ? profile.offsets.subarray(1) : [profile.depth.length];
    for (const end of ends) offsets.push(start + end);
  }
  return {
    kind: "draws",
    offsets: Uint32Array.from(offsets),
    depth: concat(profiles.map(({ depth }) => depth)),
    value: concat(profiles.map((profile) => profile.kind === "draws" ? profile.value : profile.mean)),
  };
}

function concat(arrays: Float32Array[]): Float32Array {
  const joined = new Float32Array(arrays.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const array of arrays) {
    joined.set(array, at);
    at += array.length;
  }
  return joined;
}
