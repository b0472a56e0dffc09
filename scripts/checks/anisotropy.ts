/**
 * Inverts the Rayleigh and Love maps across Nevada with and without radial anisotropy, and sets the misfit from 8 to
 * 20 s beside table 1 of Bensen et al. (2009). Their maps and errors are not these, so compare the ratios.
 *
 *     deno run -A scripts/checks/anisotropy.ts DATA [NODES]
 *
 * DATA holds observations/usant15 (Ekström 2017). NODES is how many of the nodes to invert.
 */
import { valueAt } from "../../src/inversion/columns.ts";
import { band } from "../../src/inversion/fits.ts";
import { invertStation } from "../../src/inversion/invert.ts";
import type { Fit } from "../../src/posterior/report.ts";
import { joinData, openSource } from "../../src/workflows/invert/sources.ts";
import type { ProfileDraws } from "../../src/posterior/posterior.ts";

const NODES = [[-117, 39.5], [-115, 41], [-115.5, 37.5], [-118.5, 41], [-115, 39], [-117, 38], [-117, 41.3], [
  -118.7,
  39.3,
]] as const;
/** Bensen's χ² for Love and Rayleigh waves. */
const CASES = [
  { name: "monotonic isotropic", prior: { crust_monotonic: true }, bensen: [2.21, 1.42] },
  { name: "non-monotonic isotropic", prior: {}, bensen: [1.45, 1.63] },
  { name: "monotonic anisotropic", prior: { crust_monotonic: true, anisotropy: true }, bensen: [1.05, 1.07] },
];
const XI_DEPTHS = [15, 60];

const [folder, count] = Deno.args;
if (!folder) {
  console.error("Usage: anisotropy.ts DATA [NODES]");
  Deno.exit(2);
}

const mean = (list: number[]): number => list.reduce((sum, one) => sum + one) / list.length;

function chiSquared({ x, value, sd, predicted }: Fit): number {
  return mean(
    x.flatMap((period, i) => period > 20 ? [] : ((predicted.median[i]! - value[i]!) / sd[i]!) ** 2),
  );
}

function describeXi({ offsets, depth, value }: ProfileDraws, at: number): string {
  const { lower, median, upper } = band([...offsets.subarray(1)].map((end, i) => {
    const part = (list: Float32Array): number[] => [...list.subarray(offsets[i], end)];
    return valueAt({ depth: part(depth), value: part(value) }, at);
  }));
  return `xi at ${at} km ${median.toFixed(3)} (${lower.toFixed(3)} to ${upper.toFixed(3)})`;
}

// The errors and smoothing are those of data/us.toml.
const readers = await Promise.all((["rayleighPhase", "lovePhase"] as const).map((kind) =>
  openSource({
    form: "maps",
    table: {
      kind,
      maps: "observations/usant15",
      format: "usant15",
      periods: [8, 40],
      error_floor: 0.015,
      error_floor_percent: 0.5,
      smoothing_km: 50,
      required: true,
    },
  }, { folder, warnings: [] })
));
const stations = await Promise.all(
  NODES.slice(0, Number(count ?? NODES.length)).map(async ([lon, lat]) => {
    const site = { id: `${lat}N_${-lon}W`, lon, lat };
    return { ...site, seed: 1, data: joinData(await Promise.all(readers.map((read) => read(site)))) };
  }),
);

for (const { name, prior, bensen } of CASES) {
  const options = { prior: { moho: [25, 45], ...prior }, sampler: { target_rhat: 1.05, target_ess: 200 } };
  const misfits = stations.map((station) => {
    const { profiles, inversion } = invertStation({ ...station, options });
    const { fits, converged, steps, warnings } = inversion!;
    const pair = [fits.lovePhase!, fits.rayleighPhase!].map(chiSquared);
    console.error([
      `  ${station.id}: ${pair.map((one) => one.toFixed(2)).join(" and ")}`,
      `${converged ? "converged" : "NOT converged"} in ${steps} steps`,
      ...profiles.xi ? XI_DEPTHS.map((at) => describeXi(profiles.xi as ProfileDraws, at)) : [],
      ...warnings.some((warning) => warning.includes("prior.anisotropy")) ? ["anisotropy suggested"] : [],
    ].join(", "));
    return pair;
  });
  const columns = ["Love", "Rayleigh"].map((wave, i) =>
    `${wave} ${mean(misfits.map((pair) => pair[i]!)).toFixed(2)} (Bensen ${bensen[i]})`
  );
  console.log(`${name}: chi-squared for ${columns.join(", ")}`);
}
