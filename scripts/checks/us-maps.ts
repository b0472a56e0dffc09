/**
 * How far the published maps differ at the Transportable Array's stations, which sets the errors of data/us.toml.
 * Usage: us-maps.ts <folder of observations> <station list>
 */
import { join } from "node:path";
import { mean, median } from "d3-array";
import { textTable } from "../../src/cli/shell/text-table.ts";
import type { Sources } from "../../src/formats/observations/run-file.ts";
import { contiguousUs } from "../../src/formats/places/outline.ts";
import { readSites } from "../../src/formats/places/sites.ts";
import { readText } from "../../src/formats/table/read-text.ts";
import { NotFoundError } from "../../src/errors.ts";
import { blend } from "../../src/observations/blend.ts";
import type { Observations } from "../../src/observations/station-data.ts";
import { openSource } from "../../src/workflows/invert/sources.ts";

const [folder, list] = Deno.args as [string, string];
const sites = (await readSites(await readText(list), list)).filter((await contiguousUs()).holds);

type Curves = (Observations | undefined)[];

async function curves(
  maps: string,
  format: Sources["maps"]["format"],
  kind: Sources["maps"]["kind"],
): Promise<Curves> {
  const table = {
    maps: join(folder, maps),
    format,
    kind,
    periods: [5, 180] as [number, number],
    error_floor: 0.01,
    smoothing_km: 50,
    required: false,
  };
  const read = await openSource({ form: "maps", table }, { folder: ".", warnings: [] });
  return sites.map((site) => {
    try {
      return (read(site) as Record<string, Observations>)[kind];
    } catch (error) {
      if (!(error instanceof NotFoundError)) throw error;
    }
  });
}

const at = (curve: Observations | undefined, period: number): number =>
  curve?.value[curve.x.indexOf(period)] ?? NaN;

/** U = c / (1 + d ln c / d ln T), with the slope of the parabola through three periods. */
function groupOf({ x, value, sd }: Observations): Observations {
  const slope = (i: number, j: number): number => Math.log(value[j]! / value[i]!) / Math.log(x[j]! / x[i]!);
  const group = value.map((speed, i) => {
    const share = Math.log(x[i]! / x[i - 1]!) / Math.log(x[i + 1]! / x[i - 1]!);
    return speed / (1 + (1 - share) * slope(i - 1, i) + share * slope(i, i + 1));
  });
  return { x, value: group, sd };
}

const usant = await curves("usant15", "usant15", "rayleighPhase");
const love = await curves("usant15", "usant15", "lovePhase");
const aswms = await curves("aswms", "aswms", "rayleighPhase");
const long = await curves("babikoff-dalton-2019/c_{period}s_BD19", "lat-lon-value", "rayleighPhase");
const pairs: [string, Curves, Curves][] = [
  ["ASWMS - USANT15", aswms, usant],
  ["Babikoff - USANT15", long, usant],
  ["Babikoff - ASWMS", long, aswms],
  [
    "Love 35-75 s - USANT15",
    await curves("love-35-75s/Love_phvel_{period}s", "lon-lat-value", "lovePhase"),
    love,
  ],
  [
    "NATOMO - group from phase",
    await curves("natomo-rayleigh-group", "natomo", "rayleighGroup"),
    usant.map((curve, i) =>
      curve && groupOf(blend([curve, aswms[i], long[i]].filter((one) => one !== undefined)))
    ),
  ],
];
console.log(textTable(
  ["maps, km/s", "period", "stations", "median", "robust sd", "RMS"],
  pairs.flatMap(([name, ours, theirs]) =>
    [6, 8, 10, 12, 15, 20, 25, 30, 35, 40, 50, 60, 80, 100].flatMap((period) => {
      const differences = ours.map((curve, i) => at(curve, period) - at(theirs[i], period)).filter(
        Number.isFinite,
      );
      if (differences.length === 0) return [];
      const middle = median(differences)!,
        spread = 1.4826 * median(differences, (d) => Math.abs(d - middle))!;
      const rms = Math.hypot(...differences) / Math.sqrt(differences.length);
      return [[name, period, differences.length, ...[middle, spread, rms].map((value) => value.toFixed(3))]];
    })
  ),
));

/** How far a period lies from the polynomial in log period through the others. */
function kink(curve: Observations | undefined, period: number, others: number[]): number {
  const weight = (a: number): number =>
    others.reduce((product, b) => b === a ? product : product * Math.log(period / b) / Math.log(a / b), 1);
  return others.reduce((left, a) => left - weight(a) * at(curve, a), at(curve, period));
}

const NEIGHBOURS = [[10, [8, 12, 15]], [12, [8, 10, 15, 20]], [15, [10, 12, 20, 25]], [20, [
  12,
  15,
  25,
  30,
]]] as const;
console.log(textTable(
  ["USANT15 over basins, km/s", "period", "stations", "mean anomaly", "RMS kink"],
  Object.entries({ Rayleigh: usant, Love: love }).flatMap(([wave, all]) =>
    NEIGHBOURS.map(([period, others]) => {
      const usual = median(all, (curve) => at(curve, period))!;
      const slow = all.map((curve) => [usual - at(curve, period), kink(curve, period, [...others])] as const)
        .filter(([anomaly, size]) => anomaly > 0.2 && Number.isFinite(size));
      const figures = [mean(slow, ([anomaly]) => anomaly)!, Math.sqrt(mean(slow, ([, size]) => size ** 2)!)];
      return [wave, period, slow.length, ...figures.map((value) => value.toFixed(3))];
    })
  ),
));
