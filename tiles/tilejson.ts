/** TileJSON 3.0.0 of a slice, for the server and for a folder of tiles alike. */
import { html } from "hono/html";
import { type Bounds, wrapLongitude } from "../src/geo/bounds.ts";
import type { SliceView } from "../src/query/slice-view.ts";
import type { Credits } from "./geotiff.ts";
import type { Style } from "./style.ts";
import { clampLatitude } from "./web-mercator.ts";

interface TileSet extends Credits {
  /** With `{z}`, `{x}` and `{y}`. */
  url: string;
  bounds: Bounds;
  minzoom: number;
  maxzoom: number;
  /** The zoom at which a map opens. */
  zoom: number;
  threshold?: number;
}

export function tileJson(view: SliceView, style: Style, set: TileSet): object {
  const { title, credit, url, minzoom, maxzoom, zoom, threshold, bounds: [west, south, east, north] } = set;
  return {
    tilejson: "3.0.0",
    name: title,
    // Map libraries insert an attribution as HTML.
    attribution: credit === null ? undefined : String(html`${credit}`),
    scheme: "xyz",
    tiles: [url],
    minzoom,
    maxzoom,
    // TileJSON 3.0.0, 3.5: bounds must not wrap around the antimeridian.
    bounds: west < -180 || east > 180 ? [-180, south, 180, north] : [west, south, east, north],
    center: [wrapLongitude((west + east) / 2), (south + north) / 2, zoom],
    ...view.header,
    // 3.17: a semantic version.
    version: view.header.version.replace("-", ".0.0+"),
    modelVersion: view.header.version,
    depth: view.depth,
    stat: style.stat,
    threshold,
    rescale: [style.min, style.max],
    colormap_name: style.colormap.name,
  };
}

/** What tiles can show of a box; by default, of the slice's cells. */
export function tiledBounds({ bounds, step }: SliceView, box?: Bounds): Bounds {
  const [west, south, east, north] = box ??
    bounds.map((degrees, i) => degrees + (i < 2 ? -step : step) / 2) as Bounds;
  return [west, clampLatitude(south), east, clampLatitude(north)];
}
