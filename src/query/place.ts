/** Places that queries name, and the stations near them. */
import { InputError } from "../errors.ts";
import { NearestDistance } from "../geo/nearest-one.ts";
import { NearestFinder } from "../geo/nearest.ts";
import { toDecimals } from "../numerics/decimals.ts";
import { holds, type StationRecord, usedStations } from "../posterior/summary.ts";
import type { Value } from "./answers.ts";
import { Catalogue } from "./catalogue.ts";
import type { ModelSource } from "./model-source.ts";
import { perModel } from "./per-model.ts";

/** `within` names the list and the item that the place came from. */
export function checkPlace(lon: number, lat: number, within?: { parameter: string; item: string }): void {
  const lonIsGood = lon >= -360 && lon <= 360;
  if (lonIsGood && lat >= -90 && lat <= 90) return;
  const swapped = lonIsGood && Math.abs(lon) <= 90 && Math.abs(lat) <= 360 ? ". Longitude comes first" : "";
  const reason = lonIsGood
    ? `lat must be from -90 to 90, not ${lat}${swapped}`
    : `lon must be from -180 to 180 or from 0 to 360, not ${lon}`;
  throw new InputError(within ? `${within.item}: ${reason}` : reason, {
    parameter: within?.parameter ?? (lonIsGood ? "lat" : "lon"),
  });
}

export interface Holders {
  stations: StationRecord[];
  finder: NearestFinder;
  distance: NearestDistance;
}

const holdersByName = perModel(() => new Map<string, Holders>());

/** The stations that a variable, surface or derived map rests on. */
export function holdersOf(model: ModelSource, name: string): Holders {
  const known = holdersByName(model);
  if (!known.has(name)) {
    const catalogue = new Catalogue(model.manifest);
    const source = catalogue.isStored(name) ? name : catalogue.shear!;
    const stations = usedStations(model.stations(), model.manifest.settings).filter((station) =>
      holds(station, source)
    );
    const finder = new NearestFinder(stations);
    known.set(name, {
      stations,
      finder,
      distance: new NearestDistance(finder, model.manifest.plan.spacingKm),
    });
  }
  return known.get(name)!;
}

export function nearestStationKm({ stations, distance }: Holders, lon: number, lat: number): Value {
  return stations.length === 0 ? null : toDecimals(distance.km(lon, lat), 3);
}
