import type { Posterior, StationSet } from "../../posterior/posterior.ts";
import { Random } from "../../numerics/random.ts";
import { type Column, POINTS_PER_COLUMN, writePolyline } from "./column.ts";
import { syntheticEarth } from "./earth.ts";
import { smoothField } from "./random-field.ts";
import { type ArrayOptions, arraySites, type Site } from "./sites.ts";
import { addError, ERROR_TERMS, type ErrorSize } from "./station-error.ts";

const SEED = 2013;
const DRAWS = 100;

/** The part of an error's variance that neighbours share, as they share dispersion maps and priors. */
const SHARED_VARIANCE = 0.5;
/** Correlation is 0.9 at the next station and 0.1 at 320 km, so the array holds about a hundred patches. */
const SHARED_LENGTH_KM = 150;
const SHARED_ERROR = Array.from(
  { length: ERROR_TERMS },
  (_, term) => smoothField(new Random(SEED, `shared ${term}`), SHARED_LENGTH_KM),
);

/** Simulated posteriors around `syntheticEarth`, the same on every call. */
export function syntheticStations(
  options: ArrayOptions & { onProgress?: (done: number, total: number) => void } = {},
): StationSet {
  const sites = arraySites(options);
  return {
    stations: sites.map((site, i) => {
      const station = simulate(site);
      options.onProgress?.(i + 1, sites.length);
      return station;
    }),
    units: { vs: "km/s", moho: "km", sediment: "km" },
    depthDatum: "surface",
    title: "Synthetic contiguous US (simulated, not the real Earth)",
    credit: "Synthetic: simulated by Lithoscope around an invented Earth. It holds no observations.",
    synthetic: true,
    warnings: [],
  };
}

/** The centre is off the truth by one error of the kind that the draws scatter by, which makes it calibrated. */
function simulate(site: Site): Posterior {
  const random = new Random(SEED, site.id);
  const truth = syntheticEarth(site.lon, site.lat);
  const size = errorSize(truth, random);
  const normals = Float64Array.from(
    SHARED_ERROR,
    (shared) =>
      Math.sqrt(SHARED_VARIANCE) * shared(site.lon, site.lat) +
      Math.sqrt(1 - SHARED_VARIANCE) * random.normal(),
  );
  const centre = addError(truth, normals, size);

  const offsets = Uint32Array.from({ length: DRAWS + 1 }, (_, draw) => draw * POINTS_PER_COLUMN);
  const depth = new Float32Array(DRAWS * POINTS_PER_COLUMN);
  const value = new Float32Array(DRAWS * POINTS_PER_COLUMN);
  const moho = new Float32Array(DRAWS);
  const sediment = new Float32Array(DRAWS);
  for (let draw = 0; draw < DRAWS; draw++) {
    for (let term = 0; term < ERROR_TERMS; term++) normals[term] = random.normal();
    const column = addError(centre, normals, size);
    writePolyline(column, depth, value, offsets[draw]);
    moho[draw] = column.mohoKm;
    sediment[draw] = column.sedimentKm;
  }
  return {
    ...site,
    profiles: { vs: { kind: "draws", offsets, depth, value } },
    surfaces: { moho: { kind: "draws", value: moho }, sediment: { kind: "draws", value: sediment } },
  };
}

/** Some stations are noisier than others, and a Moho is harder to see when it is deep or under a basin. */
function errorSize({ mohoKm, sedimentKm }: Column, random: Random): ErrorSize {
  const factor = Math.exp(random.uniform(-0.2, 0.2));
  const mohoSdKm = factor * (1.2 + 0.07 * (mohoKm - 25) + 0.25 * sedimentKm);
  return { factor, mohoSdKm: Math.min(Math.max(mohoSdKm, 1), 4) };
}
