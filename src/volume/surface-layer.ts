import { KNOTS } from "../posterior/knots.ts";
import type { Quantity } from "../posterior/quantity.ts";
import { type Aim, type Estimate, Estimator } from "./estimator.ts";
import { Fingerprint } from "./fingerprint.ts";
import { type Fitting, fitVariograms } from "./fit-variogram.ts";
import type { Interpolator } from "./interpolator.ts";
import type { Layer, Prediction } from "./layer.ts";
import type { Neighbourhood } from "./neighbourhood.ts";
import type { Network, Site } from "./network.ts";
import { quantityReader, SiteValues } from "./site-values.ts";
import { type Anchor, blendsAt } from "./variogram.ts";

/** A quantity that has no depth: a surface, a depth average or a derived map. */
export class SurfaceLayer implements Layer {
  readonly anchors: Anchor[];
  readonly #values: SiteValues;
  readonly #estimator: Estimator;
  readonly #fingerprint: (around: Neighbourhood) => number;
  /** Each variable that follows the Moho asks for it at the same nodes. */
  readonly #recent = new WeakMap<Neighbourhood, Estimate>();

  /** It takes the given variograms at `depthKm`, or else fits its own, which reads every station. */
  constructor(
    network: Network,
    quantity: Quantity,
    interpolator: Interpolator,
    { anchors, reuse, depthKm = 0, surface }: Fitting & { depthKm?: number; surface?: string } = {},
  ) {
    const siteKey = (site: number): number => siteFingerprint(network.sites[site]!).value;
    this.#values = new SiteValues(network, quantityReader(quantity, surface));
    this.anchors = anchors ??
      fitVariograms(network, [[0]], this.#values.means, reuse && { ...reuse, siteKey });
    const blends = blendsAt(this.anchors, [depthKm]);
    this.#estimator = new Estimator(network, this.#values, blends, interpolator);
    this.#fingerprint = this.#estimator.fingerprinter(siteKey);
  }

  /** Null outside the coverage, and where the nearest site has no value. */
  estimate(lon: number, lat: number, aim: Aim): Estimate | null {
    const around = this.#estimator.around(lon, lat);
    if (!around || Number.isNaN(this.#values.means(around.sites[0]!)[0]!)) return null;
    const estimate = aim === "earth" && this.#recent.get(around) || this.#estimator.estimate(around, aim);
    if (aim === "earth") this.#recent.set(around, estimate);
    return Number.isNaN(estimate.mean[0]!) ? null : estimate;
  }

  predict(lon: number, lat: number, aim: Aim): Prediction | null {
    const estimate = this.estimate(lon, lat, aim);
    return estimate && predictionOf(estimate);
  }

  fingerprint(lon: number, lat: number): number {
    const around = this.#estimator.around(lon, lat);
    return around ? this.#fingerprint(around) : 0;
  }
}

export function predictionOf({ mean, sd, shape, added }: Estimate): Prediction {
  return (level, mixture) => {
    if (Number.isNaN(mean[level]!)) return;
    mixture.add(1, mean[level]!, sd[level]!, shape, level * KNOTS, added[level]!, true);
  };
}

export function siteFingerprint({ stations }: Site): Fingerprint {
  return stations.reduce((print, { hash }) => print.text(hash), new Fingerprint());
}
