import type { Posterior } from "./posterior.ts";
import { profileExtent } from "./profile-column.ts";
import { givenSurface, meanOf } from "./quantity.ts";
import type { InversionReport } from "./report.ts";
import { drawCount } from "./thin.ts";

/** How a source states its error. */
export type ErrorForm = "draws" | "sd" | "none";

/** What planning a model and listing its stations need to know, small enough to hold for every station. */
export interface StationSummary {
  id: string;
  lon: number;
  lat: number;
  elevationM?: number;
  draws: number;
  profiles: Record<string, { topKm: number; bottomKm: number; error: ErrorForm }>;
  surfaces: Record<string, { mean: number; error: ErrorForm }>;
  /** For a posterior that Lithoscope computed. `problem` is a digest of what was asked. */
  inversion?: Pick<InversionReport, "converged" | "rhat" | "ess" | "adequate" | "flags"> & {
    problem?: string;
  };
}

/** A station whose posterior is read only when it is needed. */
export interface StationRecord extends StationSummary {
  /** Hexadecimal; it changes whenever the posterior does. */
  hash: string;
  /** With water masked. */
  load(): Posterior;
}

/** Profiles and surfaces that hold no number are left out. */
export function summarise(station: Posterior): StationSummary {
  const { id, lon, lat, elevationM } = station;
  const draws = drawCount(station);
  const summary: StationSummary = { id, lon, lat, elevationM, draws, profiles: {}, surfaces: {} };
  const ofDraws = draws > 1 ? "draws" : "none";
  for (const [name, profile] of Object.entries(station.profiles)) {
    if (!(profile.kind === "draws" ? profile.value : profile.mean).some(Number.isFinite)) continue;
    const [topKm, bottomKm] = profileExtent(profile);
    const error = profile.kind === "draws" ? ofDraws : profile.sd?.some(Number.isFinite) ? "sd" : "none";
    summary.profiles[name] = { topKm, bottomKm, error };
  }
  for (const [name, surface] of Object.entries(station.surfaces)) {
    const mean = meanOf(givenSurface(name)(station));
    const error = surface.kind === "draws" ? ofDraws : Number.isFinite(surface.sd) ? "sd" : "none";
    if (Number.isFinite(mean)) summary.surfaces[name] = { mean, error };
  }
  if (station.inversion) {
    const { converged, rhat, ess, problem, adequate, flags }: NonNullable<StationSummary["inversion"]> =
      station.inversion;
    summary.inversion = { converged, rhat, ess, problem, adequate, flags };
  }
  return summary;
}

/** The stations that a volume rests on: all but those that did not converge, unless the model includes them. */
export function usedStations<S extends StationSummary>(
  stations: readonly S[],
  { unconverged }: { unconverged?: "include" },
): S[] {
  return stations.filter(({ inversion }) => unconverged === "include" || inversion?.converged !== false);
}

export function holds(station: StationSummary, name: string): boolean {
  return Object.hasOwn(station.profiles, name) || Object.hasOwn(station.surfaces, name);
}
