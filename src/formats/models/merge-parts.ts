import { InputError } from "../../errors.ts";
import type { Posterior, StationSet } from "../../posterior/posterior.ts";
import { drawCount, thin } from "../../posterior/thin.ts";
import { samePosition } from "../places/position.ts";
import type { Part } from "./format.ts";

const MAX_WARNINGS = 30;

/** One set from many files. Files may give different variables of a station, but never the same one twice. */
export function mergeParts(parts: Part[]): StationSet {
  const set: StationSet = { stations: [], units: {}, warnings: [] };
  const found = new Map<string, { station: Posterior; file: string }>();
  const warnings = new Set<string>();
  for (const { file, ...part } of parts) {
    for (const [name, unit] of Object.entries(part.units)) {
      if (Object.hasOwn(set.units, name) && set.units[name] !== unit) {
        throw new InputError(`${name} is in "${unit}" here but in "${set.units[name]}" in another file`, {
          file,
        });
      }
      set.units[name] = unit;
    }
    if (part.depthDatum && (set.depthDatum ??= part.depthDatum) !== part.depthDatum) {
      throw new InputError(`depth is counted from ${part.depthDatum} here, but not in another file`, {
        file,
      });
    }
    for (const station of part.stations) {
      const earlier = found.get(station.id);
      found.set(station.id, {
        station: earlier ? join(earlier.station, station, earlier.file, file) : station,
        file,
      });
    }
    for (const warning of part.warnings) warnings.add(warning);
  }
  set.stations = [...found.values()].map(({ station }) => thin(station));
  set.warnings = [...warnings].slice(0, MAX_WARNINGS);
  if (warnings.size > MAX_WARNINGS) {
    set.warnings.push(`${warnings.size - MAX_WARNINGS} more warnings are not shown.`);
  }
  if (set.depthDatum && parts.some((part) => !part.depthDatum && part.stations.length > 0)) {
    set.warnings.push(
      `Only some files state the depth datum (${set.depthDatum}); it is taken to hold for all.`,
    );
  }
  serveLoneVsvAsVs(set);
  return set;
}

function join(a: Posterior, b: Posterior, earlierFile: string, file: string): Posterior {
  const refuse = (what: string): never => {
    throw new InputError(`station "${a.id}" is also in ${earlierFile}, ${what}`, { file });
  };
  const names = ({ profiles, surfaces }: Posterior): string[] => Object.keys({ ...profiles, ...surfaces });
  const repeated = names(a).find((name) => names(b).includes(name));
  if (!samePosition(a, b)) refuse("at another position");
  if (repeated) refuse(`and both give its ${repeated}`);
  if (drawCount(a) > 0 && drawCount(b) > 0) {
    refuse("and both give draws, which must be in one table to be paired");
  }
  if (Math.abs((a.elevationM ?? NaN) - (b.elevationM ?? NaN)) > 1) refuse("at another elevation");
  return {
    ...b,
    ...a,
    profiles: { ...a.profiles, ...b.profiles },
    surfaces: { ...a.surfaces, ...b.surfaces },
  };
}

function serveLoneVsvAsVs(set: StationSet): void {
  const { stations, units, warnings } = set;
  if (!("vsv" in units) || "vs" in units || "vsh" in units) return;
  for (const station of stations) {
    const { vsv, ...others } = station.profiles;
    if (vsv) station.profiles = { vs: vsv, ...others };
  }
  units.vs = units.vsv!;
  delete units.vsv;
  set.shearGivenAs = "vsv";
  warnings.push("Vsv is the only shear speed, so it is served as vs.");
}
