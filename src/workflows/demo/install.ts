import { readFile } from "node:fs/promises";
import { buildModel } from "../build/build.ts";
import { importStations } from "../import/stations.ts";
import type { OnProgress } from "../../jobs/progress.ts";
import type { StationSet } from "../../posterior/posterior.ts";
import type { Store } from "../../store/store.ts";
import { unpackBundle } from "./bundle.ts";
import { SYNTHETIC_CAVEATS, US_CAVEATS } from "./caveats.ts";
import { syntheticStations } from "./stations.ts";

export const DEMO_MODEL = "synthetic";
export const US_BUNDLE = new URL("../../../data/us.bundle", import.meta.url);

interface Bundled {
  read(onProgress: OnProgress): StationSet | Promise<StationSet>;
  caveats: string[];
  /** Tells it from a user's own model of the same name. */
  credit: RegExp;
}

const BUNDLED: Record<string, Bundled> = {
  us: {
    read: async () => unpackBundle(await readFile(US_BUNDLE)),
    caveats: US_CAVEATS,
    credit: /^Inverted by Lithoscope from the Rayleigh phase-velocity maps USANT15/,
  },
  [DEMO_MODEL]: {
    read: (report) =>
      syntheticStations({ onProgress: (done, total) => report("Simulating stations", done, total) }),
    caveats: SYNTHETIC_CAVEATS,
    credit: /^Synthetic: simulated by Lithoscope around an invented Earth/,
  },
};

/** Imports and builds each bundled model that the store does not have yet, and gives one that it has its caveats. */
export async function installDemo(
  store: Store,
  { onProgress }: { onProgress?: OnProgress } = {},
): Promise<void> {
  for (const [id, { read, caveats, credit }] of Object.entries(BUNDLED)) {
    const report: OnProgress = (stage, done, total) => onProgress?.(`${id}: ${stage}`, done, total);
    if (!store.modelIds().some((built) => built.toLowerCase() === id)) {
      await importStations(store, id, await read(report), { caveats, onProgress: report });
      continue;
    }
    const { facts } = store.models.get(id);
    if (facts.caveats || !credit.test(facts.credit ?? "")) continue;
    // A build must not publish changes that the user has held back or rolled back. They get the caveats with their own.
    if (isServedAsItStands(store, id)) await buildModel(store, id, { caveats, onProgress: report });
    else store.models.setFacts(id, { ...facts, caveats });
  }
}

function isServedAsItStands(store: Store, id: string): boolean {
  const { units, settings } = store.models.get(id).facts, served = store.model(id);
  const inputs = (stations: readonly { hash: string }[], settings: unknown): string =>
    JSON.stringify([stations.map(({ hash }) => hash).sort(), settings]);
  return inputs(store.posteriors.ofModel(id, units), settings) ===
    inputs(served.stations(), served.manifest.settings);
}
