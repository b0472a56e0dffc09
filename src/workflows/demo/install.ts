import { InputError } from "../../errors.ts";
import { buildModel } from "../build/build.ts";
import type { BuildOptions } from "../build/source.ts";
import { storeStations } from "../import/stations.ts";
import type { OnProgress } from "../../jobs/progress.ts";
import { runInThread, type TaskContext } from "../../jobs/thread.ts";
import type { Store } from "../../store/store.ts";
import { SYNTHETIC_CAVEATS } from "./caveats.ts";
import { syntheticStations } from "./stations.ts";
import { heldUs, readUs, storeUs } from "./us.ts";

export const DEMO_MODEL = "synthetic";

/** Tells it from a user's own model of the same name. */
const SYNTHETIC_CREDIT = /^Synthetic: simulated by Lithoscope around an invented Earth/;

/** Builds each bundled model that the store does not have yet, and brings one that it has up to date. Gives warnings. */
export async function installDemo(
  store: Store,
  { onProgress, synthetic = true }: { onProgress?: OnProgress; synthetic?: boolean } = {},
): Promise<string[]> {
  const of = (id: string): OnProgress => (stage, done, total) => onProgress?.(`${id}: ${stage}`, done, total);
  const warnings = await installUs(store, readUs, of("us"));
  if (synthetic) await installSynthetic(store, { onProgress: of(DEMO_MODEL) });
  return warnings;
}

export async function installUs(
  store: Store,
  read: typeof readUs,
  onProgress?: OnProgress,
): Promise<string[]> {
  const [held, isServed] = [heldUs(store), isBuilt(store, "us")];
  if (held === "own" || held === "array" && isServed) return [];
  if (!isServed) {
    // A first run that was stopped during its build has its stations already.
    if (held !== "array") storeUs(store, await read(), { build: true, onProgress });
    await buildModel(store, "us", { onProgress });
    return [];
  }
  const old = `us@${store.model("us").version}`, build = isServedAsItStands(store, "us");
  try {
    storeUs(store, await read(), { build, onProgress });
    if (!build) {
      return ['us has new stations, and will serve them with your own changes after "lithoscope build us".'];
    }
    await buildModel(store, "us", { onlyIfChanged: true, onProgress });
    return [
      `us is now a new model, whose vs is the Voigt average of vsv and vsh. The old one, of Vsv, is ${old}.`,
    ];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [`us is served as it was, since the new model does not suit it: ${error.message}`];
  }
}

/** Installs `synthetic` in another thread. If it is stopped at any point, the next call finishes the work. */
export async function installSyntheticAside(store: Store, signal: AbortSignal): Promise<void> {
  await runInThread(import.meta.url, runSynthetic, null, { store, signal });
}

/** Inside the thread. One core is left for requests. */
export function runSynthetic(_: null, { store, signal }: TaskContext): Promise<void> {
  return installSynthetic(store, { signal, threads: Math.max(1, navigator.hardwareConcurrency - 1) });
}

export function isSyntheticDue(store: Store): boolean {
  if (!isBuilt(store, DEMO_MODEL)) return true;
  const { facts } = store.models.get(DEMO_MODEL);
  return !facts.caveats && SYNTHETIC_CREDIT.test(facts.credit ?? "");
}

async function installSynthetic(store: Store, options: BuildOptions): Promise<void> {
  if (!isSyntheticDue(store)) return;
  const caveats = SYNTHETIC_CAVEATS, { onProgress } = options;
  if (!isBuilt(store, DEMO_MODEL)) {
    const set = syntheticStations({
      onProgress: (done, total) => onProgress?.("Simulating stations", done, total),
    });
    storeStations(store, DEMO_MODEL, set, { caveats, onProgress });
    await buildModel(store, DEMO_MODEL, { ...options, onlyIfChanged: true });
  } else if (isServedAsItStands(store, DEMO_MODEL)) {
    await buildModel(store, DEMO_MODEL, { ...options, caveats });
  } else store.models.setFacts(DEMO_MODEL, { ...store.models.get(DEMO_MODEL).facts, caveats });
}

function isBuilt(store: Store, id: string): boolean {
  return store.modelIds().some((built) => built.toLowerCase() === id);
}

/** A build must not publish changes that the user has held back or rolled back. They get ours with their own. */
function isServedAsItStands(store: Store, id: string): boolean {
  const { units, settings } = store.models.get(id).facts, served = store.model(id);
  const inputs = (stations: readonly { hash: string }[], settings: unknown): string =>
    JSON.stringify([stations.map(({ hash }) => hash).sort(), settings]);
  return inputs(store.posteriors.ofModel(id, units), settings) ===
    inputs(served.stations(), served.manifest.settings);
}
