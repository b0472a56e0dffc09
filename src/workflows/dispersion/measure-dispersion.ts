/** From SAC files of correlations or earthquakes to a table of paths. docs/dispersion.md describes it. */
import { mkdir } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { median } from "d3-array";
import { InputError } from "../../errors.ts";
import { saveFile } from "../../formats/export/save.ts";
import { dispersionTable } from "../../formats/observations/dispersion-table.ts";
import { settleEarthquake } from "../../observations/dispersion/earthquake-cycles.ts";
import type { Measurement, Outcomes } from "../../observations/dispersion/measurement.ts";
import { settleNoise } from "../../observations/dispersion/noise-cycles.ts";
import type { Settings, Wave } from "../../observations/dispersion/settings.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import { type Counts, Tally } from "../../observations/tally.ts";
import { type AnalysedFile, analyseFiles, pairOf } from "./analyse-files.ts";
import { type DispersionOptions, settingsOf } from "./options.ts";

export interface DispersionResult {
  wave: Wave;
  measurements: Measurement[];
  /** The period is null where a whole file was left out. */
  rejected: { file: string; period: number | null; reason: string }[];
  counts: Counts[];
  warnings: string[];
  written: string[];
}

const SMALL_ARRAY_KM = 30;

export async function measureDispersion(
  paths: string[],
  options: DispersionOptions = {},
): Promise<DispersionResult> {
  const settings = settingsOf(options), unused: Rejection[] = [], warnings: string[] = [];
  const { analysed, wave } = await analyseFiles(paths, options, settings, unused, warnings);
  const targets = [options.out, options.figure].flatMap((file) => file === undefined ? [] : resolve(file));
  const overwritten = [
    ...paths,
    ...[...analysed, ...unused].map(({ name }) => name).filter((name) => /\.sac(\.gz)?$/i.test(name)),
  ].find((name) => targets.includes(resolve(name)));
  if (overwritten) throw new InputError("is among the inputs; give another --out", { file: overwritten });

  const [files, values, amplitudes] = [
    new Tally("files"),
    new Tally("measurements"),
    new Tally("amplitudes"),
  ];
  const rejected: DispersionResult["rejected"] = [], measurements: Measurement[] = [];
  files.keep(analysed.length);
  for (const { name, reason } of unused) {
    files.drop(reason.replace(/, with \d+ of \d+ samples$/, ""));
    rejected.push({ file: name, period: null, reason });
  }
  const collect = (group: AnalysedFile[], outcomes: Outcomes[]): void =>
    group.forEach(({ name, source }, row) =>
      outcomes[row]!.forEach((outcome, at) => {
        if (typeof outcome === "string") {
          values.drop(outcome);
          return rejected.push({ file: name, period: settings[source].periods[at]!, reason: outcome });
        }
        values.keep();
        measurements.push(outcome);
        if (outcome.amplitude !== undefined) amplitudes.keep();
        else if (source === "earthquake") {
          amplitudes.drop("it is far from its neighbours', so only the phase is kept");
        }
      })
    );
  const noise = analysed.filter(({ source }) => source === "noise");
  collect(noise, settleNoise(noise, settings.noise, wave, warnings, options.reference));
  if (noise.length > 0 && measurements.length === 0) warnings.push(scaleAdvice(noise, settings.noise));
  const earthquakes = Map.groupBy(
    analysed.filter(({ source }) => source === "earthquake"),
    ({ first }) => `${first.id} ${first.lon} ${first.lat}`,
  );
  for (const group of earthquakes.values()) {
    collect(group, settleEarthquake(group, settings.earthquake, wave));
  }
  if (earthquakes.size > 0) {
    warnings.push(
      "An earthquake's times share an unknown constant at each period, which sd does not hold. Map them with --method eikonal or helmholtz." +
        (options.source ? "" : " If these files are correlations, give --source noise."),
    );
  }
  const repeats = analysed.length - new Set(analysed.map(pairOf)).size;
  if (repeats > 0) {
    warnings.push(`${repeats} of the files repeat a path, and tomography will count each as independent.`);
  }

  const written: string[] = [];
  const save = async (file: string, chunks: Iterable<Uint8Array>): Promise<void> => {
    // If the folder cannot be made, saving says so.
    await mkdir(dirname(file), { recursive: true }).catch(() => {});
    await saveFile(file, chunks);
    written.push(file);
  };
  // An empty table is written too, so that an earlier run's is not taken for this one's.
  if (options.out !== undefined && analysed.length > 0) {
    await save(
      options.out,
      Iterator.from(dispersionTable(measurements, wave)).map((text) => new TextEncoder().encode(text)),
    );
  }
  if (options.figure !== undefined && analysed.length > 0) {
    const { drawDispersion } = await import("./draw.ts");
    await save(options.figure, [
      await drawDispersion(analysed, { measurements, rejected, wave }, options, settings),
    ]);
  }
  const counts = [files, values, ...earthquakes.size > 0 ? [amplitudes] : []].map((tally) => tally.counts());
  return { wave, measurements, rejected, counts, warnings, written };
}

/** The defaults suit the crust, and a small array's waves are shorter and slower. */
function scaleAdvice(paths: AnalysedFile[], { periods, velocities, minWavelengths }: Settings): string {
  const km = median(paths, (path) => path.km)!,
    round = (value: number): number => Number(value.toPrecision(2));
  const longest = km / velocities[0] / Math.max(1, minWavelengths);
  return `The median path is ${round(km)} km, so at ${velocities[0]} km/s it holds periods up to ${
    round(longest)
  } s, ` +
    `and --periods starts at ${periods[0]}. Waves outside --velocities ${velocities} are not seen` +
    (km < SMALL_ARRAY_KM ? ": for so small an array, try --velocities 0.3,3.5." : ".");
}
