import { mean } from "d3-array";
import type { Posterior } from "../posterior/posterior.ts";
import { profileColumn, profileExtent, profileMeans, profilePresence } from "../posterior/profile-column.ts";
import { gradedDepths, justAbove, unite } from "./depth-axis.ts";
import { type Aim, Estimator } from "./estimator.ts";
import { Fingerprint } from "./fingerprint.ts";
import { type Fitting, fitVariograms } from "./fit-variogram.ts";
import type { Interpolator } from "./interpolator.ts";
import type { Layer, Prediction } from "./layer.ts";
import { type MohoFrame, stretch, withinFrame } from "./moho-frame.ts";
import type { Neighbourhood } from "./neighbourhood.ts";
import type { Network } from "./network.ts";
import { SiteValues, type StationReader } from "./site-values.ts";
import { predictionOf, siteFingerprint, type SurfaceLayer } from "./surface-layer.ts";
import { Unstretcher } from "./unstretch.ts";
import { type Anchor, blendsAt } from "./variogram.ts";

export interface Alignment {
  frame: MohoFrame;
  moho: SurfaceLayer;
}

interface Fit {
  anchors: Anchor[];
  estimator: Estimator;
  fingerprint(around: Neighbourhood): number;
}

/** Variograms are fitted at these shares of the way through the levels, and a little to each side. */
const ANCHOR_SHARES = [0.05, 0.23, 0.41, 0.59, 0.77, 0.95];
const ZONE_SHARE = 0.045;

/** A variable with depth, interpolated along lines that follow the Moho when there is an alignment. */
export class ProfileLayer implements Layer {
  /** The depths at which sites are interpolated, in the Moho's frame. */
  readonly #levels: readonly number[];
  /** NaN at the true depths where a site has no data. */
  readonly #presence: SiteValues;
  readonly #mohos: number[] = [];
  readonly #fit: () => Fit;
  #known?: Fit;

  /** It is fitted when first used. Layers that share `fitted` then read each station once between them. */
  constructor(
    private readonly network: Network,
    private readonly variable: string,
    private readonly depths: readonly number[],
    interpolator: Interpolator,
    private readonly alignment?: Alignment,
    { anchors, reuse }: Fitting = {},
    fitted?: SiteValues[],
  ) {
    const levels = this.#levels = alignment ? alignedLevels(depths, alignment.frame) : depths;
    const zones = zonesOf(levels);
    const siteKey = (site: number): number =>
      siteFingerprint(network.sites[site]!).number(alignment ? this.#mohoOf(site, alignment) : 0).value;
    const zoneValues = anchors
      ? undefined
      : new SiteValues(network, this.#reader(zones.flat(), alignment), fitted);
    const values = new SiteValues(network, this.#reader(levels, alignment));
    this.#presence = alignment
      ? new SiteValues(network, this.#reader(depths, undefined, profilePresence))
      : values;
    this.#fit = () => {
      anchors ??= fitVariograms(network, zones, zoneValues!.means, reuse && { ...reuse, siteKey });
      const estimator = new Estimator(network, values, blendsAt(anchors, levels), interpolator);
      return { anchors, estimator, fingerprint: estimator.fingerprinter(siteKey) };
    };
  }

  get anchors(): Anchor[] {
    return this.#fitted.anchors;
  }

  get #fitted(): Fit {
    return this.#known ??= this.#fit();
  }

  predict(lon: number, lat: number, aim: Aim): Prediction | null {
    const around = this.#fitted.estimator.around(lon, lat);
    if (!around) return null;
    const estimate = this.#fitted.estimator.estimate(around, aim);
    let prediction = predictionOf(estimate);
    let followedKm: number | undefined;
    if (this.alignment) {
      const { frame, moho } = this.alignment;
      const found = moho.estimate(lon, lat, aim);
      // The stations' own doubt about their Moho is in their profiles already; only interpolation's is added.
      const [mohoKm, sdKm] = found
        ? [Math.fround(found.mean[0]!), Math.sqrt(found.added[0]!)]
        : [frame.mohoKm, 0];
      followedKm = mohoKm;
      const unstretcher = new Unstretcher(frame, this.#levels, estimate, mohoKm, sdKm);
      prediction = (level, mixture) => unstretcher.addTo(mixture, this.depths[level]!);
    }
    // Water, and the depths below a shallow station, stay empty as far as that station is the nearest.
    const nearest = this.#presence.means(around.sites[0]!);
    const present: Prediction = (level, mixture) =>
      Number.isNaN(nearest[level]!) ? undefined : prediction(level, mixture);
    present.mohoKm = followedKm;
    return present;
  }

  fingerprint(lon: number, lat: number): number {
    const around = this.#fitted.estimator.around(lon, lat);
    if (!around) return 0;
    const moho = this.alignment?.moho.fingerprint(lon, lat) ?? 0;
    return new Fingerprint().number(this.#fitted.fingerprint(around)).number(moho).value;
  }

  #reader(
    levels: readonly number[],
    alignment?: Alignment,
    meansOf: typeof profileMeans = profileMeans,
  ): StationReader {
    const depthsOf = (station: Posterior, site: number): readonly number[] => {
      if (!alignment) return levels;
      const { frame } = alignment;
      const mohoKm = this.#mohoOf(site, alignment);
      const depths = levels.map((level) => stretch(frame, level, frame.mohoKm, mohoKm));
      // Otherwise the station would lose its say over the stretch between its last level and its own base.
      const bottomKm = profileExtent(station.profiles[this.variable]!)[1];
      const past = depths.findIndex((depth) => depth >= bottomKm);
      if (past > 0 && levels === this.#levels && depths[past] !== levels[past]) depths[past] = bottomKm;
      return depths;
    };
    return {
      means: (station, site) =>
        meansOf(station.profiles[this.variable]!, station.weights, depthsOf(station, site)),
      column: (station, site) =>
        profileColumn(station.profiles[this.variable]!, station.weights, depthsOf(station, site)),
    };
  }

  /** All of a site's draws are stretched alike, by its mean Moho, so its own distributions come back unchanged. */
  #mohoOf(site: number, { frame, moho }: Alignment): number {
    const { lon, lat, stations } = this.network.sites[site]!;
    return this.#mohos[site] ??= Math.fround(withinFrame(
      frame,
      mean(stations, (station) => station.surfaces.moho?.mean) ??
        moho.estimate(lon, lat, "station-mean")?.mean[0] ?? frame.mohoKm,
    ));
  }
}

/** Both sides of the Moho are levels. A shallow Moho stretches the model's base downwards, so they go on past it. */
function alignedLevels(depths: readonly number[], frame: MohoFrame): number[] {
  const bottomKm = depths.at(-1)!;
  const below = gradedDepths(0, frame.bottomKm).filter((depth) => depth > bottomKm);
  return unite(depths, below, [justAbove(frame.mohoKm), frame.mohoKm]);
}

/** The depths that each variogram is fitted to. Where levels are few, zones that would coincide are one. */
function zonesOf(levels: readonly number[]): number[][] {
  const at = (share: number): number => levels[Math.floor(share * levels.length)]!;
  return ANCHOR_SHARES.filter((share, i) => i === 0 || at(share) !== at(ANCHOR_SHARES[i - 1]!))
    .map((share) => [at(share - ZONE_SHARE), at(share), at(share + ZONE_SHARE)]);
}
