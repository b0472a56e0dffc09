/** Synthetic correlations and earthquakes with a known dispersion, summed from plane waves. */
import { range } from "d3-array";
import { writeSac } from "../../../src/formats/waveforms/sac.ts";
import { geodesicKm } from "../../../src/geo/ellipsoid.ts";
import { PLAIN_FOURIER } from "../../../src/numerics/plain-fourier.ts";
import type { Random } from "../../../src/numerics/random.ts";
import { folded } from "../../../src/observations/correlation.ts";
import { analyse } from "../../../src/observations/dispersion/frequency-time.ts";
import type { Measurement, Outcomes } from "../../../src/observations/dispersion/measurement.ts";
import { settleNoise } from "../../../src/observations/dispersion/noise-cycles.ts";
import { NOISE_DEFAULTS } from "../../../src/observations/dispersion/settings.ts";

type Curve = (period: number) => number;
type Ends = Pick<Measurement, "first" | "second" | "km">;
type Pair = Ends & { values: Float64Array; parts?: Float64Array[]; component?: string };

const SIZE = 4096;
export const LAG = 1500;

export const crust: Curve = (period) => 2.9 + 1.1 * period ** 2 / (period ** 2 + 18 ** 2);

export function groupOf(phase: Curve, period: number) {
  const [a, b] = [0.999 * period, 1.001 * period];
  return (1 / a - 1 / b) / (1 / (a * phase(a)) - 1 / (b * phase(b)));
}

/** Flat from 5 to 80 s. */
const band: Curve = (period) => 1 / ((1 + (4 / period) ** 12) * (1 + (period / 110) ** 6));

function fromSpectrum(at: (period: number) => number[], size = SIZE) {
  const re = new Float64Array(size / 2 + 1), im = re.slice();
  for (let k = 1; k < size / 2.5; k++) {
    [re[k], im[k]] = at(size / k).map((part) => part * band(size / k)) as [number, number];
  }
  return PLAIN_FOURIER.inverseReal({ re, im }, size);
}

/** Waves from every azimuth. Horizontals record each by the cosine of its angle to the path. */
export function correlation(km: number, phase = crust, component = "ZZ") {
  const values = fromSpectrum((period) => {
    const kr = 2 * Math.PI * km / (period * phase(period)), count = Math.ceil(kr / 3) + 12;
    let sum = 0;
    for (let i = 0; i < count; i++) {
      const cos = Math.cos(Math.PI / 2 * (i + 0.5) / count);
      sum += component === "ZZ" ? Math.cos(kr * cos) : cos * cos * Math.cos(kr * cos);
    }
    return [sum / count * Math.sqrt(kr), 0];
  });
  return Float64Array.from(range(-LAG, LAG + 1), (lag) => values.at(lag)!);
}

export function earthquake(km: number, phase = crust) {
  return fromSpectrum((period) => {
    const kr = 2 * Math.PI * km / (period * phase(period));
    return [Math.cos(kr), -Math.sin(kr)];
  });
}

export function scatteredPairs(count: number, degrees: number, random: Random): Ends[] {
  const sites = range(count).map((i) => ({
    id: `XX.S${i}`,
    lon: -110 + random.uniform(0, 1.3 * degrees),
    lat: 35 + random.uniform(0, degrees),
  }));
  return sites.flatMap((first, i) =>
    sites.slice(i + 1).map((second) => ({
      first,
      second,
      km: geodesicKm([first.lon, first.lat], [second.lon, second.lat]),
    }))
  );
}

export function measure(pairs: Pair[], options = {}, warnings: string[] = [], known = undefined) {
  const settings = { ...NOISE_DEFAULTS, ...options },
    fold = (values: Float64Array) => folded({ start: -LAG, step: 1, values });
  const paths = pairs.map(({ values, parts = [], component = "ZZ", ...pair }, i) => ({
    ...{ ...pair, name: String(i), component, errors: "noise" as const },
    ...analyse(fold(values), pair.km, settings, parts.map((part) => fold(part).values)),
  }));
  return settleNoise(paths, settings, pairs[0]!.component === "TT" ? "love" : "rayleigh", warnings, known);
}

export const kept = (outcomes: Outcomes[]) =>
  outcomes.flat().filter((outcome) => typeof outcome !== "string");

/** White noise, or with `early` mostly at the lags of the waves, where only sub-stacks can see it. */
export function withNoise(pair: Pair, level: number, random: Random, { count = 0, early = false } = {}) {
  const shares = Math.max(1, count),
    weight = (i: number) => early && Math.abs(i - LAG) > pair.km / 1.5 + 64 ? 0.2 : 1;
  const parts = range(shares).map(() =>
    pair.values.map((value, i) => value / shares + random.normal(0, level * weight(i) / Math.sqrt(shares)))
  );
  const values = parts.reduce((sum, part) => sum.map((value, i) => value + part[i]!));
  return { ...pair, values, parts: count ? parts : [] };
}

/** Errors over their stated standard deviations. */
export function scores(measurements: Measurement[], phase = crust) {
  return {
    phase: measurements.map((row) => (row.phase - phase(row.period)) / row.sd),
    group: measurements.map((row) => (row.group - groupOf(phase, row.period)) / row.groupSd),
    cycles: measurements.map((row) => (row.time - row.km / phase(row.period)) / row.period),
  };
}

export function sacOf({ first, second, km, values }: Pair, header = {}) {
  const places = {
    kevnm: first.id,
    evlo: first.lon,
    evla: first.lat,
    kstnm: second.id.split(".").at(-1),
    stlo: second.lon,
    stla: second.lat,
  };
  return writeSac({
    header: { delta: 1, b: -LAG, dist: km, kcmpnm: "ZZ", ...places, ...header },
    values,
    byteOrder: "little",
  });
}
