/** The shipped model `us`: putting it in a data directory, in place of the grid of nodes that earlier releases shipped. */
import { readFile } from "node:fs/promises";
import { INVERSION_UNITS } from "../../inversion/invert.ts";
import type { OnProgress } from "../../jobs/progress.ts";
import type { StationRecord } from "../../posterior/summary.ts";
import type { Store } from "../../store/store.ts";
import { MOST } from "../build/caveats.ts";
import { storeStations } from "../import/stations.ts";
import { type Bundle, unpackBundle } from "./bundle.ts";
import { GRID_CAVEATS, US_CAVEATS } from "./caveats.ts";
import { fromParameters } from "./spline-station.ts";

export const US_BUNDLE = new URL("../../../data/us.bundle", import.meta.url);

const GRID = {
  title: "Contiguous US, from Rayleigh waves alone",
  credit: /^Inverted by Lithoscope from the Rayleigh phase-velocity maps USANT15/,
  node: /^[\d.]+N_[\d.]+W$/,
};
const ARRAY_CREDIT = /^Inverted by Lithoscope at the stations of the USArray Transportable Array/;
/** All the profiles at once would take half a gigabyte. */
const STATIONS_AT_A_TIME = 60;
/** Finer than the bundle's own steps. Without the digits beyond it, the draws take half the room. */
const VALUE_STEP = 2 ** -12;
/** Two nodes to a station spacing, in degrees. The automatic step of 1/4 has nearly twice as many. */
const GRID_STEP = 1 / 3;

export async function readUs(): Promise<Bundle> {
  return unpackBundle(await readFile(US_BUNDLE));
}

/** What the store has under the name. A model that was put back to the grid has had the array, and counts as that. */
export function heldUs(store: Store): "nothing" | "grid" | "array" | "own" {
  const model = store.models.find("us");
  if (!model) return "nothing";
  const { id, facts } = model;
  const published = store.versions(id).map(({ version }) => store.model(`${id}@${version}`).manifest);
  if ([facts, ...published].some(({ credit }) => ARRAY_CREDIT.test(credit ?? ""))) return "array";
  const isGrid = GRID.credit.test(facts.credit ?? "") &&
    store.posteriors.ofModel(id, facts.units).some(isShippedNode);
  return isGrid ? "grid" : "own";
}

/** All or nothing. The user's own stations, title and caveats stay, and published versions keep the grid. */
export function storeUs(
  store: Store,
  { title, credit, stations }: Bundle,
  { build, onProgress }: { build: boolean; onProgress?: OnProgress },
): void {
  store.database.transaction(() => {
    const before = store.models.find("us"), own = new Set<string>();
    for (const station of before ? store.posteriors.ofModel(before.id, before.facts.units) : []) {
      if (isShippedNode(station)) store.models.removeStation(before!.id, station.id);
      else own.add(station.id);
    }
    const ownCaveats = before?.facts.caveats?.filter((caveat) => !GRID_CAVEATS.includes(caveat)) ?? [];
    const labels = {
      title: before && before.facts.title !== GRID.title ? before.facts.title : title,
      credit,
      caveats: [...US_CAVEATS.slice(0, MOST.caveats - ownCaveats.length), ...ownCaveats],
    };
    const wanted = stations.filter(({ id }) => !own.has(id));
    const takesStep = own.size === 0 && before?.facts.settings.step === undefined;
    for (let done = 0; done < wanted.length; done += STATIONS_AT_A_TIME) {
      onProgress?.("Storing stations", done, wanted.length);
      const some = wanted.slice(done, done + STATIONS_AT_A_TIME).map((station) =>
        fromParameters(station, VALUE_STEP)
      );
      const held = Object.keys({ ...some[0]!.profiles, ...some[0]!.surfaces });
      const units = Object.fromEntries(held.map((name) => [name, INVERSION_UNITS[name]!]));
      storeStations(store, "us", { stations: some, units, depthDatum: "surface", warnings: [] }, {
        ...labels,
        build,
        ...takesStep && done + some.length === wanted.length && { settings: { step: GRID_STEP } },
      });
    }
  });
  // Or the log would keep a second copy of them all until the server stops.
  store.database.get("PRAGMA wal_checkpoint(TRUNCATE)");
}

/** A user's own inversion of a grid has such names too, but only a bundle's fits are without their data. */
function isShippedNode({ id, load }: StationRecord): boolean {
  return GRID.node.test(id) && load().inversion?.fits.rayleighPhase?.x.length === 0;
}
