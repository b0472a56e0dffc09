/** The end of `lithoscope invert`: the build, and what each station came to. */
import { buildModel } from "../../workflows/build/build.ts";
import { storedStations } from "../../workflows/invert/queue.ts";
import { Ledger } from "../../jobs/ledger.ts";
import { changeSettings, type SettingsChange } from "../../workflows/build/settings.ts";
import { type StationRecord, usedStations } from "../../posterior/summary.ts";
import { narrowingOf } from "../../posterior/narrowing.ts";
import type { InversionReport } from "../../posterior/report.ts";
import type { Statistics, Value } from "../../query/answers.ts";
import { surfaceStatistics } from "../../query/stations.ts";
import type { Store } from "../../store/store.ts";
import type { StageReport } from "../../workflows/measure/stages.ts";
import type { Outcome } from "./progress.ts";
import { withProgress } from "../shell/progress.ts";
import { note, print, printJson } from "../shell/terminal.ts";
import { textTable } from "../shell/text-table.ts";

/** Of a longer run, only the stations that did not converge or are flagged are listed. */
const LISTED = 30;

interface StationResult extends Pick<InversionReport, "flags" | "hk" | "outliers"> {
  id: string;
  lon: number;
  lat: number;
  converged: boolean;
  /** Null if it was not checked. */
  adequate: boolean | null;
  rhat: Value;
  ess: Value;
  misfit: Record<string, number>;
  surfaces: Record<string, Statistics<Value>>;
  narrowing: ReturnType<typeof narrowingOf>;
  warnings: string[];
}

interface Ending {
  settings: SettingsChange;
  build: boolean;
  json?: boolean;
  /** Of a run that started from waveforms. */
  stages?: StageReport[];
}

export async function finishRun(
  store: Store,
  { model, ids, skipped, failed, lateral, warnings: earlier }: Outcome,
  { settings, build, json, stages }: Ending,
): Promise<void> {
  const { facts } = store.database.transaction(() => {
    const { facts } = store.models.get(model);
    const changed = { ...facts, settings: changeSettings(facts.settings, settings) };
    if (JSON.stringify(changed) !== JSON.stringify(facts)) store.models.setFacts(model, changed);
    return store.models.get(model);
  });
  const stored = storedStations(store, model);
  const stations = ids.flatMap((id) => stored.get(id)?.inversion ? [resultOf(stored.get(id)!)] : []);
  const warnings: string[] = [];
  let version: string | null = null;
  if (usedStations([...stored.values()], facts.settings).length === 0) {
    const isSampled = stations.some(({ ess }) => ess !== null);
    warnings.push(
      `No station of ${model} converged, so nothing is built. ${
        isSampled
          ? "Raise sampler.max_steps, or run"
          : lateral
          ? "Raise sampler.iterations, or run"
          : "To build all the same, run"
      } ` +
        `"lithoscope build ${model} --unconverged include".`,
    );
  } else if (build) {
    const built = await withProgress((onProgress) =>
      buildModel(store, model, { onlyIfChanged: true, onProgress })
    );
    version = built.version;
    warnings.push(...built.warnings);
  }
  store.database.transaction(() => {
    const ledger = new Ledger(store.database);
    const waiting = ledger.untried("build", model);
    const isOwed = store.models.owedBuilds().some(({ id }) => id === model);
    if (waiting && version !== null && !isOwed) {
      ledger.end(waiting.id, "succeeded", { result: { model, version } });
    }
  });

  const listed = stations.length > LISTED
    ? stations.filter(({ converged, adequate }) => !converged || adequate === false)
    : stations;
  // What is true of a whole array is said once.
  const shared = lateral
    ? stations[0]?.warnings.filter((text) => stations.every(({ warnings }) => warnings.includes(text))) ?? []
    : [];
  for (const text of shared) note(`warning: ${text}`);
  for (const { id, warnings } of listed.slice(0, LISTED)) {
    for (const text of warnings) if (!shared.includes(text)) note(`warning: ${id}: ${text}`);
  }
  for (const warning of warnings) note(`warning: ${warning}`);
  if (json) {
    return printJson({
      model,
      version,
      stages,
      lateral,
      stations,
      skipped,
      failed,
      warnings: [...earlier, ...warnings],
    });
  }
  if (listed.length > 0) print(table(listed));
  const converged = stations.filter(({ converged }) => converged).length;
  print(
    `${model}: ${converged} of ${stations.length} converged${
      failed.length ? `, and ${failed.length} more failed` : ""
    }.`,
  );
  const flagged = stations.filter(({ adequate }) => adequate === false).length;
  if (flagged > 0) {
    print(
      `${flagged} of ${stations.length} flagged for a poor fit or a prior's edge. A flag keeps no station out of a build.`,
    );
  }
  if (version !== null) print(`Built ${model}@${version}.`);
  else if (!build) print(`Not built yet: run "lithoscope build ${model}".`);
}

function resultOf(record: StationRecord): StationResult {
  const posterior = record.load();
  const { converged, rhat, ess, adequate = null, flags = [], fits, hk, outliers, warnings } = posterior
    .inversion!;
  const misfit = Object.fromEntries(Object.entries(fits).map(([name, fit]) => [name, fit.misfit]));
  const { id, lon, lat } = record;
  const { moho_narrowing: _, ...surfaces } = surfaceStatistics(posterior), narrowing = narrowingOf(posterior);
  return {
    id,
    lon,
    lat,
    converged,
    adequate,
    flags,
    rhat,
    ess,
    misfit,
    hk,
    outliers,
    surfaces,
    narrowing,
    warnings,
  };
}

function table(stations: StationResult[]): string {
  const sets = [...new Set(stations.flatMap(({ misfit }) => Object.keys(misfit)))];
  const fixed = (value: Value | undefined, digits: number): string | null => value?.toFixed(digits) ?? null;
  return textTable(
    [
      "station",
      "converged",
      "R-hat",
      "ESS",
      ...sets.map((name) => `${name} misfit`),
      "Moho, km (90%)",
      "flags",
    ],
    stations.map(({ id, converged, adequate, flags = [], rhat, ess, misfit, surfaces: { moho } }) => [
      id,
      converged ? "yes" : "NO",
      fixed(rhat, 3),
      fixed(ess && Math.floor(ess), 0),
      ...sets.map((name) => fixed(misfit[name], 2)),
      moho ? `${fixed(moho.median, 1)} (${fixed(moho.lower, 1)} to ${fixed(moho.upper, 1)})` : null,
      adequate === null
        ? "not checked"
        : flags.map(({ kind, subject }) => `${subject} ${kind === "misfit" ? "misfit" : "at edge"}`).join(
          ", ",
        ) || "none",
    ]),
  );
}
