/** Gathers the ratios of an array's pairs, one pair at a time, into a curve for each station. */
import { sort } from "d3-array";
import { RADIANS } from "../../geo/sphere.ts";
import { type Correlation, folded, type Site } from "../correlation.ts";
import type { Series } from "../rf/series.ts";
import { type Counts, Tally } from "../tally.ts";
import { measureRatio, type Ratio, RATIOS, type Rules } from "./pair.ts";
import { type Ellipticity, stationEllipticity } from "./station.ts";

export interface StationCurve extends Site {
  curve: Ellipticity[];
}

/** The way that R points at each station, in degrees clockwise from north. */
type Azimuths = [first: number, second: number];

const ENDS = ["first", "second"] as const;

/** For each of ZZ, ZR, RZ and RR that can be had, the components that make it: itself, or else north and east. */
export function recipesFrom(has: (component: string) => boolean): Map<string, string[]> {
  const unrotated = (letter: string): string[] => letter === "R" ? ["N", "E"] : [letter];
  const found = new Map(["ZZ", "ZR", "RZ", "RR"].flatMap((name) => {
    const parts = unrotated(name[0]!).flatMap((a) => unrotated(name[1]!).map((b) => a + b));
    const recipe = [[name], parts].find((each) => each.every(has));
    return recipe ? [[name, recipe]] : [];
  }));
  const ratios = Object.values(RATIOS).flat().filter((both) => both.every((name) => found.has(name)));
  return new Map(ratios.flat().map((name) => [name, found.get(name)!]));
}

export class ArrayEllipticity {
  readonly #stations = new Map<string, { site: Site; byPeriod: Ratio[][][] }>();
  readonly #ratios = new Tally("ratios");

  constructor(readonly periods: readonly number[], readonly rules: Rules) {}

  /** One pair's correlations by component, all with the same lags. */
  add(pair: Map<string, Correlation>, azimuths: Azimuths): void {
    const any = pair.values().next().value!, traces = new Map<string, Series>();
    for (const [name, parts] of recipesFrom((name) => pair.has(name))) {
      // R keeps its direction when the wave turns round, so every component is even in lag.
      traces.set(name, folded(rotated(parts.map((part) => pair.get(part)!), azimuths)));
    }
    for (const end of ENDS) {
      const site = any[end], usable = RATIOS[end].filter((both) => both.every((name) => traces.has(name)));
      if (!this.#stations.has(site.id)) {
        this.#stations.set(site.id, { site, byPeriod: this.periods.map(() => []) });
      }
      this.periods.forEach((period, i) => {
        const ratios = usable.flatMap(([z, r]) => {
          const ratio = measureRatio(traces.get(z)!, traces.get(r)!, { km: any.km, period, end }, this.rules);
          if (typeof ratio !== "string") return [ratio];
          this.#ratios.drop(ratio);
          return [];
        });
        if (ratios.length > 0) this.#stations.get(site.id)!.byPeriod[i]!.push(ratios);
      });
    }
  }

  /** Once, after the last pair. A station that has no period left has an empty curve. */
  finish(minPairs: number): { stations: StationCurve[]; counts: Counts[] } {
    const tally = new Tally("stations"),
      tooFew = `under ${minPairs} pairs give the station a ratio at that period`;
    const stations = sort(this.#stations.values(), ({ site }) => site.id).map(({ site, byPeriod }) => {
      const curve = byPeriod.flatMap((pairs, i) => {
        if (pairs.length >= minPairs) return [stationEllipticity(this.periods[i]!, pairs, this.#ratios)];
        this.#ratios.drop(tooFew, pairs.flat().length);
        return [];
      });
      if (curve.length > 0) tally.keep();
      else tally.drop("none of its ratios is kept");
      return { ...site, curve };
    });
    return { stations, counts: [this.#ratios.counts(), tally.counts()] };
  }
}

function rotated(parts: Correlation[], azimuths: Azimuths): Series {
  const values = new Float64Array(parts[0]!.values.length);
  for (const part of parts) {
    const [a, b] = azimuths.map((degrees, end) =>
      ({ N: Math.cos(degrees * RADIANS), E: Math.sin(degrees * RADIANS) })[part.component[end]!] ?? 1
    );
    for (let i = 0; i < values.length; i++) values[i]! += a! * b! * part.values[i]!;
  }
  return { ...parts[0]!, values };
}
