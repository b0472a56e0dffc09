/** From folders of correlations to a file of H/V for each station. */
import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { greatest, sort } from "d3-array";
import { InputError } from "../errors.ts";
import { correlationOf, readCorrelations } from "../formats/waveforms/sac-correlations.ts";
import { backAzimuthOf } from "../formats/waveforms/sac-header.ts";
import { eachStackFile } from "../formats/waveforms/sac-sub-stacks.ts";
import type { Correlation, Site } from "../observations/correlation.ts";
import { ArrayEllipticity, recipesFrom, type StationCurve } from "../observations/ellipticity/array.ts";
import { DEFAULT_PERIODS, DEFAULT_RULES, type Rules } from "../observations/ellipticity/pair.ts";
import type { Rejection } from "../observations/rf/trace.ts";
import { type Counts, Tally } from "../observations/tally.ts";

export interface EllipticityOptions extends Partial<Rules> {
  periods?: number[];
  minPairs?: number;
  onProgress?(done: number, total: number): void;
}

export interface EllipticityResult {
  /** One with no curve has no file. */
  stations: (StationCurve & { file: string | null })[];
  /** Files. */
  rejected: Rejection[];
  counts: Counts[];
  warnings: string[];
}

/** What is held of every file at once. A large array's samples would not fit. */
type Entry = Omit<Correlation, "values"> & { length: number };

const FIRST_LINE = "# Rayleigh H/V from noise correlations";

export async function measureEllipticity(
  paths: string[],
  out: string,
  options: EllipticityOptions = {},
): Promise<EllipticityResult> {
  const { minSnr = DEFAULT_RULES.minSnr, velocities = DEFAULT_RULES.velocities, minPairs = 1 } = options;
  const periods = sort(new Set(options.periods ?? DEFAULT_PERIODS));
  const faults = {
    periods: !periods.every((period) => period > 0 && period <= 1000) && "above 0 and at most 1000 s",
    "min-snr": !(minSnr >= 0) && "0 or more",
    "min-pairs": !(minPairs >= 1) && "1 or more",
    velocities: !(velocities[0] > 0 && velocities[1] > velocities[0]) && "low,high in km/s, above 0",
  };
  for (const [parameter, rule] of Object.entries(faults)) {
    if (rule) throw new InputError(`${parameter} must be ${rule}`, { parameter });
  }

  const rejected: Rejection[] = [], entries: Entry[] = [];
  for await (const file of eachStackFile(paths, rejected)) {
    try {
      const { values, ...entry } = correlationOf(file);
      entries.push({ ...entry, length: values.length });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      rejected.push({ name: file.name, reason: error.reason });
    }
  }
  const files = new Tally("files"), array = new ArrayEllipticity(periods, { minSnr, velocities });
  for (const { reason } of rejected) files.drop(reason.replace(/, with \d+ of.*/, ""));
  const pairs = [
    ...Map.groupBy(entries, ({ first, second }) => [first.id, second.id].sort().join("\n")).values(),
  ];
  for (const [done, pair] of pairs.entries()) {
    const names = neededOf(pair, files, rejected).map(({ name }) => name);
    const read = await readCorrelations(names, rejected);
    if (read.length > 0 && read.length === names.length) {
      const { first, second } = read[0]!;
      array.add(new Map(read.map((each) => [each.component, each])), [
        azimuth(first, second),
        azimuth(second, first) + 180,
      ]);
    }
    options.onProgress?.(done + 1, pairs.length);
  }
  const { stations, counts } = array.finish(minPairs);
  const warnings = stations.flatMap(({ id, curve }) => {
    const prograde = curve.filter((point) => point.prograde).map(({ period }) => period);
    if (prograde.length === 0) return [];
    return `${id} moves prograde at ${
      prograde.join(", ")
    } s: it is on soft sediment, or a sensor is reversed.`;
  });
  return {
    stations: await writeCurves(stations, out),
    rejected,
    counts: [files.counts(), ...counts],
    warnings,
  };
}

/** The files of one pair that make its ratios. Of several stacks of a component, the one of most days serves. */
function neededOf(pair: Entry[], files: Tally, rejected: Rejection[]): Entry[] {
  const stacks = Map.groupBy(
    pair,
    ({ first, start, step, length }) => [first.id, start, step, length].join(),
  );
  const candidates = [...stacks.values()].map((alike) => {
    const best = new Map(sort(alike, ({ days = 0 }) => days).map((entry) => [entry.component, entry]));
    return [...recipesFrom((name) => best.has(name)).values()].map((parts) =>
      parts.map((name) => best.get(name)!)
    );
  });
  const { first, second } = pair[0]!, isApart = first.id !== second.id;
  const needed = isApart ? greatest(candidates, ({ length }) => length)!.flat() : [];
  const lack = isApart
    ? "its pair has no radial and vertical with the same lags, as ZZ with ZR, or with ZN and ZE"
    : "it correlates a station with itself";
  files.keep(needed.length);
  for (const { name, component } of pair.filter((entry) => !needed.includes(entry))) {
    if (needed.length === 0) rejected.push({ name, reason: lack });
    files.drop(
      component.includes("T")
        ? "H/V needs no transverse component"
        : needed.length === 0
        ? lack
        : "its pair has what it gives in another file, or lacks what goes with it",
    );
  }
  return needed;
}

function azimuth(from: Site, to: Site): number {
  return backAzimuthOf({ delta: 1, b: 0, stlo: from.lon, stla: from.lat, evlo: to.lon, evla: to.lat })!;
}

/** Curves that an earlier run left are removed, or an inversion would take them for this one's. */
async function writeCurves(stations: StationCurve[], out: string): Promise<EllipticityResult["stations"]> {
  const nameOf = (id: string): string => `${id.replace(/[^\w.-]/g, "_")}.txt`;
  try {
    await mkdir(out, { recursive: true });
    const present = new Set(await readdir(out)), written: EllipticityResult["stations"] = [];
    for (const station of stations) {
      const { id, lon, lat, curve } = station, file = join(out, nameOf(id));
      const rows = curve.map(({ period, hv, sd }) => `${period} ${hv.toFixed(4)} ${sd.toFixed(4)}\n`);
      const head = `${FIRST_LINE}\n# station: ${id}\n# lon: ${lon}\n# lat: ${lat}\n# period H/V sd\n`;
      if (rows.length > 0) await writeFile(file, head + rows.join(""));
      else if (present.has(nameOf(id)) && (await readFile(file, "utf8")).startsWith(FIRST_LINE)) {
        await rm(file);
      }
      written.push({ ...station, file: rows.length > 0 ? file : null });
    }
    return written;
  } catch (error) {
    throw new InputError(`cannot be written: ${(error as Error).message}`, { file: out });
  }
}
