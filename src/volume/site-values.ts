import { LRUCache } from "lru-cache";
import type { Column } from "../posterior/column.ts";
import { poolColumns, poolMeans } from "../posterior/pool.ts";
import type { Posterior } from "../posterior/posterior.ts";
import { meanOf, outcomeColumn, type Quantity } from "../posterior/quantity.ts";
import type { StationSummary } from "../posterior/summary.ts";
import type { Network } from "./network.ts";

/** Reads the levels to be interpolated from one station of a site. */
export interface StationReader {
  means(station: Posterior, site: number): Float32Array;
  column(station: Posterior, site: number): Column;
  /** The same means, where they need no posterior to be read. */
  summarised?(station: StationSummary): Float32Array;
}

/** Nodes are visited block by block, so this need hold only the sites of about one row of blocks. */
const COLUMN_BYTES = 96 << 20;

/** Each site's values, pooled over its stations, and computed when first asked for. */
export class SiteValues {
  readonly #means: (Float32Array | undefined)[];
  readonly #columns = new LRUCache<number, Column>({
    maxSize: COLUMN_BYTES,
    sizeCalculation: ({ mean, shape }) => 500 + 2 * mean.byteLength + (shape?.byteLength ?? 0),
  });

  /** It joins `company`, whose members take a site's means together while its stations are in memory. */
  constructor(
    private readonly network: Network,
    private readonly reader: StationReader,
    private readonly company: SiteValues[] = [],
  ) {
    this.#means = new Array(network.sites.length);
    company.push(this);
  }

  readonly means = (site: number): Float32Array => {
    if (this.#means[site]) return this.#means[site];
    const { stations } = this.network.sites[site]!;
    for (const member of this.company) {
      if (member.network !== this.network) continue;
      const { means, summarised } = member.reader;
      member.#means[site] ??= poolMeans(
        stations.map((station) => summarised?.(station) ?? means(station.load(), site)),
      );
    }
    return this.#means[site]!;
  };

  readonly column = (site: number): Column => {
    let column = this.#columns.get(site);
    if (!column) {
      const { stations } = this.network.sites[site]!;
      column = poolColumns(stations.map((station) => this.reader.column(station.load(), site)));
      this.#columns.set(site, column);
    }
    return column;
  };
}

/** `surface` names the quantity, if it is one that the stations give. */
export function quantityReader(quantity: Quantity, surface?: string): StationReader {
  return {
    summarised: surface === undefined
      ? undefined
      : ({ surfaces }) => Float32Array.of(surfaces[surface]!.mean),
    means: (station) => Float32Array.of(meanOf(quantity(station))),
    column: (station) => outcomeColumn(quantity(station)),
  };
}
