/** Chooses the files to measure and analyses them one at a time, so that no samples are held. */
import { InputError, listNames } from "../../errors.ts";
import { eachStackFile, subStackReader } from "../../formats/waveforms/sac-sub-stacks.ts";
import { type Source, type WaveRecord, waveRecordOf } from "../../formats/waveforms/sac-surface-waves.ts";
import { folded } from "../../observations/correlation.ts";
import { analyse } from "../../observations/dispersion/frequency-time.ts";
import type { AnalysedPath } from "../../observations/dispersion/measurement.ts";
import { COMPONENTS } from "../../observations/dispersion/noise-cycles.ts";
import type { Settings, Wave } from "../../observations/dispersion/settings.ts";
import { FEWEST_SUB_STACKS } from "../../observations/dispersion/sub-stacks.ts";
import type { Series } from "../../observations/rf/series.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import { componentsOf, type DispersionOptions } from "./options.ts";

export interface AnalysedFile extends AnalysedPath {
  source: Source;
}

const SAME_PLACE_KM = 0.001;

export async function* eachRecord(
  paths: string[],
  { wave, component, source }: DispersionOptions,
  rejected: Rejection[],
): AsyncGenerator<WaveRecord> {
  for await (const file of eachStackFile(paths, rejected)) {
    try {
      const record = waveRecordOf(file, component ?? (wave === "love" ? "TT" : "ZZ"), source);
      if (record.km < SAME_PLACE_KM) throw new InputError("its two ends are at one place");
      yield record;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      rejected.push({ name: file.name, reason: error.reason });
    }
  }
}

export function wavesOf(record: WaveRecord): Series {
  return record.source === "noise" ? folded(record) : record;
}

/** Each path is measured on the best component that it has. Every other file is added to `rejected`. */
export async function analyseFiles(
  paths: string[],
  options: DispersionOptions,
  settings: Record<Source, Settings>,
  rejected: Rejection[],
  warnings: string[],
): Promise<{ analysed: AnalysedFile[]; wave: Wave }> {
  const wantedFor = (wave: Wave): string[] => options.component ? [options.component] : componentsOf(wave);
  const analysed: AnalysedFile[] = [], subStacksOf = subStackReader(), stale: string[] = [];
  const measure = async (record: WaveRecord): Promise<void> => {
    const { name, first, second, km, component, source } = record, found = await subStacksOf(record);
    if (!found) stale.push(name);
    const parts = (found ?? []).map((values) => wavesOf({ ...record, values }).values);
    const errors = parts.length >= FEWEST_SUB_STACKS ? "sub-stacks" : "noise";
    const analysis = analyse(wavesOf(record), km, settings[source], parts);
    analysed.push({ name, first, second, km, component, source, errors, ...analysis });
  };

  // Files of the best component are measured as they come. Others are read again if their path has no better.
  const seen: { name: string; component: string; pair: string }[] = [];
  const [sure] = wantedFor(options.wave ?? "rayleigh");
  for await (const record of eachRecord(paths, options, rejected)) {
    seen.push({ name: record.name, component: record.component, pair: pairOf(record) });
    if (record.component === sure) await measure(record);
  }

  const has = (wave: Wave): boolean => seen.some(({ component }) => COMPONENTS[component]?.wave === wave);
  const wave = options.wave ?? COMPONENTS[options.component!]?.wave ??
    (has("love") && !has("rayleigh") ? "love" : "rayleigh");
  const wanted = wantedFor(wave), later: string[] = [];
  for (const files of Map.groupBy(seen, ({ pair }) => pair).values()) {
    const best = wanted.find((name) => files.some(({ component }) => component === name));
    for (const { name, component } of files) {
      if (component === best) {
        if (component !== sure) later.push(name);
      } else if (best) rejected.push({ name, reason: `the path is measured on ${best}` });
      else {
        const reason = /[NE12]/.test(component)
          ? "it is not rotated to radial and transverse"
          : `its component is not ${wanted.join(" or ")}`;
        rejected.push({ name, reason });
      }
    }
  }
  for await (const record of eachRecord(later, options, rejected)) await measure(record);
  if (stale.length > 0) {
    warnings.push(
      `The sub-stacks of ${listNames(stale, 2)} do not add up to the stack, so errors come from the noise.`,
    );
  }
  return { analysed, wave };
}

export function pairOf({ first, second }: Pick<AnalysedPath, "first" | "second">): string {
  return [first, second].map(({ id, lon, lat }) => `${id} ${lon} ${lat}`).sort().join(" ");
}
