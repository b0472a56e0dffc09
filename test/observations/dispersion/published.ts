/** Differences between our measurements and their authors', for the tests and scripts/checks/dispersion.ts. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { gunzipSync } from "node:zlib";
import { mean, range } from "d3-array";
import { csvParse } from "d3-dsv";
import { positionOf, RADIANS, unitVector, type Vector } from "../../../src/geo/sphere.ts";
import { measureDispersion } from "../../../src/workflows/dispersion/measure-dispersion.ts";

const numbers = (text: string): number[][] =>
  text.split("\n").filter((line) => /^\s*[\d-]/.test(line)).map((line) =>
    line.trim().split(/\s+/).map(Number)
  );

export const rms = (values: number[]): number => Math.sqrt(mean(values, (value) => value ** 2)!);

/** Against the phase-matched pass, at its observed periods. */
export async function againstAftan(data: string, folder: string, options = {}) {
  const { measurements } = await measureDispersion(
    [`${data}/waveforms/correlations-usarray-aftan/${folder}`],
    options,
  );
  return measurements.flatMap((ours) => {
    const rows = numbers(readFileSync(`${ours.file}_2_DISP.1`, "utf8"));
    const i = rows.findIndex((row, i) => row[2]! <= ours.period && rows[i + 1]?.[2]! >= ours.period);
    if (i < 0) return [];
    const [a, b] = [rows[i]!, rows[i + 1]!],
      at = (k: number) => a[k]! + (b[k]! - a[k]!) * (ours.period - a[2]!) / (b[2]! - a[2]!);
    const cycles = (ours.time - ours.km / at(4)) / ours.period;
    return { ...ours, phaseGap: ours.phase - at(4), groupGap: ours.group - at(3), cycles };
  });
}

export async function againstSweden(data: string, component: string, options = {}) {
  const folder = `${data}/waveforms/correlations-sweden`;
  const picks = new Map(
    csvParse(readFileSync(`${folder}/phase_velocity.csv`, "utf8"))
      .map((
        row,
      ) => [
        `${row.pair}_${row.component!.toLowerCase()}.sac ${row.period_s}`,
        Number(row.phase_velocity_km_s),
      ]),
  );
  const { measurements } = await measureDispersion([`${folder}/${component}`], {
    periods: range(4, 34),
    ...options,
  });
  return measurements.flatMap((ours) => {
    const theirs = picks.get(`${basename(ours.file)} ${ours.period}`);
    return theirs
      ? { ...ours, gap: ours.phase - theirs, cycles: (ours.time - ours.km / theirs) / ours.period }
      : [];
  });
}

/** Less one constant for each event and period. Whole cycles between stations count as error. */
export async function againstHawaii(data: string, options = {}) {
  const folder = `${data}/waveforms/events-hawaii`;
  const { measurements } = await measureDispersion([folder], { periods: [50, 66.7, 80, 100], ...options });
  const rows = csvParse(readFileSync(`${folder}/phase_times.csv`, "utf8")).flatMap((row) => {
    const ours = measurements.find(({ file, period }) =>
      file.includes(`${row.event}/${row.station}.`) && Math.abs(period - Number(row.period_s)) < 0.1
    );
    return ours ? { ...ours, gap: ours.time - Number(row.travel_time_s) } : [];
  });
  return [...Map.groupBy(rows, ({ first, period }) => `${first.id} ${period}`).values()].flatMap((group) =>
    group.map((row) => ({ ...row, gap: row.gap - mean(group, ({ gap }) => gap)! }))
  );
}

/** Rayleigh velocities at one period, less the map's along each path. Its latitudes are geocentric. */
export async function againstUsant(data: string, folder: string, period: number, options = {}) {
  const text = gunzipSync(readFileSync(`${data}/observations/usant15/R${period}_USANT15.pix.gz`)).toString();
  const reference = Number(/PVELREF:\s*(\S+)/.exec(text)![1]),
    key = (lon: number, lat: number) => `${Math.floor(4 * ((lon + 360) % 360))} ${Math.floor(4 * lat)}`;
  const map = new Map(
    numbers(text).map(([lat, lon, , percent]) => [key(lon!, lat!), reference * (1 + percent! / 100)]),
  );
  const { measurements } = await measureDispersion([`${data}/waveforms/${folder}`], {
    periods: [period],
    ...options,
  });
  return measurements.map((ours) => {
    const [a, b] = [ours.first, ours.second].map(({ lon, lat }) =>
      unitVector(lon, Math.atan(0.993306 * Math.tan(lat * RADIANS)) / RADIANS)
    );
    const slowness = mean(
      range(0.005, 1, 0.01),
      (share) => 1 / map.get(key(...positionOf(a!.map((x, i) => x + share * (b![i]! - x)) as Vector)))!,
    );
    return { ...ours, gap: ours.phase - 1 / slowness! };
  });
}
