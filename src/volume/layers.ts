import { givenSurface } from "../posterior/quantity.ts";
import { type ErrorForm, holds, type StationRecord } from "../posterior/summary.ts";
import { gradedDepths, shortestDecimal, sourceDepths, unite } from "./depth-axis.ts";
import type { Fitting } from "./fit-variogram.ts";
import type { Interpolator } from "./interpolator.ts";
import { frameFor, type MohoFrame } from "./moho-frame.ts";
import { Network } from "./network.ts";
import { ProfileLayer } from "./profile-layer.ts";
import type { SiteValues } from "./site-values.ts";
import { SurfaceLayer } from "./surface-layer.ts";

/** A source's own depths are kept, and so reproduced exactly, up to this many. Quantiles cost more than moments. */
const SOURCE_LEVELS = { shaped: 300, gaussian: 640 };
const FEW_SITES = 3;

/** The variables and surfaces of a set of stations, each interpolated from the stations that have it. */
export class Layers {
  readonly variables: string[];
  readonly surfaces: string[];
  readonly #networks = new Map<string, Network>();
  readonly #fitted: SiteValues[] = [];
  readonly #surfaces = new Map<string, SurfaceLayer>();

  constructor(
    readonly stations: readonly StationRecord[],
    readonly interpolator: Interpolator,
    private readonly leastReachKm: number = 0,
    private readonly fitting: (name: string, frame?: MohoFrame) => Fitting = () => ({}),
  ) {
    this.variables = [...new Set(stations.flatMap(({ profiles }) => Object.keys(profiles)))].sort();
    this.surfaces = [...new Set(stations.flatMap(({ surfaces }) => Object.keys(surfaces)))].sort();
  }

  holders(name: string): StationRecord[] {
    return this.stations.filter((station) => holds(station, name));
  }

  network(name: string): Network {
    const holders = this.holders(name);
    const key = holders.length === this.stations.length ? "" : name;
    if (!this.#networks.has(key)) this.#networks.set(key, new Network(holders, this.leastReachKm));
    return this.#networks.get(key)!;
  }

  errorForms(name: string): ErrorForm[] {
    return this.holders(name).map(({ profiles, surfaces }) => (profiles[name] ?? surfaces[name]!).error);
  }

  /** Whether any answer can be other than Gaussian. */
  isShaped(name: string): boolean {
    const pooled = this.network(name).sites.some(({ stations }) => stations.length > 1);
    return pooled || this.errorForms(name).includes("draws") || this.frame(name) !== undefined;
  }

  extentKm(variable: string): [topKm: number, bottomKm: number] {
    let [top, bottom] = [Infinity, -Infinity];
    for (const { profiles } of this.holders(variable)) {
      top = Math.min(top, profiles[variable]!.topKm);
      bottom = Math.max(bottom, profiles[variable]!.bottomKm);
    }
    return [shortestDecimal(top), shortestDecimal(bottom)];
  }

  /** A variable follows the Moho when at least half of its stations give one that its profiles reach. */
  frame(name: string): MohoFrame | undefined {
    if (!this.variables.includes(name)) return undefined;
    const holders = this.holders(name);
    const crossing = holders.filter(({ profiles, surfaces: { moho } }) =>
      moho && moho.mean > profiles[name]!.topKm && moho.mean < profiles[name]!.bottomKm
    );
    if (2 * crossing.length < holders.length) return undefined;
    return frameFor(holders.flatMap(({ surfaces: { moho } }) => moho && moho.mean > 0 ? [moho.mean] : []));
  }

  /** `resampled` says that the source can bend or jump between them. */
  levels(variable: string): { depths: number[]; resampled: boolean } {
    // A few sites are cheap to build, and are looked at closely.
    const fineness = this.network(variable).sites.length <= FEW_SITES ? 4 : 1;
    const limit = fineness * (this.isShaped(variable) ? SOURCE_LEVELS.shaped : SOURCE_LEVELS.gaussian);
    const own = sourceDepths(this.holders(variable), variable, limit);
    // Between stations the Moho can lie at any depth, so the source's depths are not enough.
    if (own && !this.frame(variable)) return { depths: own, resampled: false };
    return { depths: unite(own ?? [], gradedDepths(...this.extentKm(variable), fineness)), resampled: true };
  }

  surface(name: string): SurfaceLayer {
    if (!this.#surfaces.has(name)) {
      this.#surfaces.set(
        name,
        new SurfaceLayer(this.network(name), givenSurface(name), this.interpolator, {
          ...this.fitting(name),
          surface: name,
        }),
      );
    }
    return this.#surfaces.get(name)!;
  }

  profile(variable: string, depths: readonly number[]): ProfileLayer {
    const frame = this.frame(variable);
    const alignment = frame && { frame, moho: this.surface("moho") };
    return new ProfileLayer(
      this.network(variable),
      variable,
      depths,
      this.interpolator,
      alignment,
      this.fitting(variable, frame),
      this.#fitted,
    );
  }
}
