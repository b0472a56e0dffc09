import { InputError } from "../../errors.ts";
import { MODEL_RADIUS_KM } from "../../geo/sphere.ts";
import type { DepthDatum } from "../../posterior/posterior.ts";
import { canonicalName } from "../../posterior/variables.ts";
import type { ListedStation } from "../places/station-list.ts";

export interface ReadOptions {
  /** Names the one station of a source that does not name it. */
  station?: string;
  /** With `lat`, places a source that has no position. */
  lon?: number;
  lat?: number;
  elevationM?: number;
  /** The base of the last layer, for sources that give layers. */
  maxDepthKm?: number;
  /** Names a value column that has no name of its own. */
  variable?: string;
  /** The variables of a grid to import. Default: all. */
  variables?: string[];
  /** Serves a table whose positions fill a lattice on those nodes, as a grid. */
  grid?: boolean;
  /** Says that the number in each file's name is its depth, or the period of a grid, and in what unit. */
  slices?: "km" | "m" | "s";
  /** Places results that have no position, by their names. */
  stations?: ListedStation[];
  /** What the user says depth counts from. A grid's datum is then not inferred. */
  depthDatum?: DepthDatum;
  /**
   * Says what columns hold, where detection cannot. A key is a heading as the plain table would have it (`depth`,
   * `vs_sd`, `depth_m`), or `ignore`. Its value is the file's own heading or a column number counted from 1 (for
   * `ignore`, a comma list of them), or else a unit: `{ depth: "m", vs: "m/s" }`.
   */
  columns?: Record<string, string>;
  /** The most bytes to read, after decompression. More is a `TooLargeError`. */
  maxBytes?: number;
  /** Bytes of the source as stored. */
  onProgress?(done: number, total: number): void;
}

export function checkOptions(options: ReadOptions): void {
  const ranges = {
    lon: [-180, 360],
    lat: [-90, 90],
    elevationM: [-12000, 9000],
    maxDepthKm: [1e-6, MODEL_RADIUS_KM],
  } as const;
  for (const [parameter, [least, most]] of Object.entries(ranges)) {
    const value = options[parameter as keyof typeof ranges];
    if (value !== undefined && !(value >= least && value <= most)) {
      throw new InputError(`${parameter} must be from ${least} to ${most}, not ${value}`, { parameter });
    }
  }
  if ((options.lon === undefined) !== (options.lat === undefined)) {
    throw new InputError("give both lon and lat, or neither", {
      parameter: options.lon === undefined ? "lon" : "lat",
    });
  }
  if (options.station?.trim() === "") {
    throw new InputError("the station name is empty", { parameter: "station" });
  }
  if (options.variable !== undefined && !canonicalName(options.variable)) {
    throw new InputError(`"${options.variable}" cannot name a variable`, { parameter: "variable" });
  }
}
