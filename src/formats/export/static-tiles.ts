/** Tiles, TileJSON and legends as files for any web host. */
import { range, sum } from "d3-array";
import { legendJson } from "../../../tiles/legend.ts";
import { tiledBounds, tileJson } from "../../../tiles/tilejson.ts";
import { InputError, LimitError } from "../../errors.ts";
import { legendPng } from "../../figures/legend-png.ts";
import type { FolderEntry } from "./folder-entry.ts";
import type { Bounds } from "../../geo/bounds.ts";
import { continuousBox } from "../../query/box-nodes.ts";
import type { SliceView } from "../../query/slice-view.ts";
import type { Credits } from "../../../tiles/geotiff.ts";
import { resolveStyle, type StyleOptions } from "../../../tiles/style.ts";
import { renderTile } from "../../../tiles/tile.ts";
import { MAX_ZOOM, TILE_SIZE, tileRow } from "../../../tiles/web-mercator.ts";

export const MAX_STATIC_TILES = 200_000;
/** By default, zooms go on until nodes are this many pixels apart. */
const PIXELS_A_NODE = 4;

export interface StaticTileOptions extends StyleOptions {
  /** The first and the last. */
  zoom?: [number, number];
  bbox?: Bounds;
  /** Where the folder will be served. Without it, the TileJSON's address is relative. */
  url?: string;
}

/** A folder for each slice, and `index.json` to list them. Empty tiles within the bounds are written too. */
export function staticTiles(
  views: SliceView[],
  { title, credit }: Credits,
  options: StaticTileOptions = {},
): { count: number; entries: AsyncGenerator<FolderEntry> } {
  const [minzoom, maxzoom] = chooseZooms(views[0]!, options.zoom);
  const bounds = tiledBounds(views[0]!, options.bbox && continuousBox(options.bbox));
  const [west, south, east, north] = bounds;
  const zooms = range(minzoom, maxzoom + 1).map((z) => {
    const side = 2 ** z;
    const [left, right] = [west, east].map((lon) => side * (lon + 180) / 360) as [number, number];
    const [top, bottom] = [tileRow(north, z), tileRow(south, z)];
    return {
      z,
      side,
      left: Math.floor(left),
      width: Math.min(side, Math.ceil(right) - Math.floor(left)),
      top,
      bottom,
    };
  });
  const count = views.length * sum(zooms, ({ width, top, bottom }) => width * (bottom - top + 1));
  if (count > MAX_STATIC_TILES) {
    throw new LimitError(
      `that is ${count} tiles, and the limit is ${MAX_STATIC_TILES}: give fewer zooms or depths, or a bbox`,
      { parameter: "zoom" },
    );
  }

  async function* entries(): AsyncGenerator<FolderEntry> {
    const layers = [];
    for (const view of views) {
      const style = resolveStyle(view, options);
      const folder = String(view.depth ?? view.header.variable).replace(/[^\w.+-]/g, "_");
      const base = options.url === undefined ? "" : `${options.url.replace(/\/+$/, "")}/${folder}/`;
      const url = `${base}{z}/{x}/{y}.png`;
      const set = { title, credit, url, bounds, minzoom, maxzoom, zoom: minzoom, threshold: view.threshold };
      yield [`${folder}/tilejson.json`, JSON.stringify(tileJson(view, style, set))];
      yield [`${folder}/legend.json`, JSON.stringify(legendJson(view, style))];
      yield [`${folder}/legend.png`, await legendPng(view, style)];
      for (const { z, side, left, width, top, bottom } of zooms) {
        for (const x of range(left, left + width).map((x) => (x + side) % side)) {
          for (let y = top; y <= bottom; y++) {
            yield [`${folder}/${z}/${x}/${y}.png`, renderTile(view, style, z, x, y)];
          }
        }
      }
      layers.push({ depth: view.depth, tilejson: `${folder}/tilejson.json`, legend: `${folder}/legend.png` });
    }
    yield ["index.json", JSON.stringify({ ...views[0]!.header, title, credit, layers })];
  }
  return { count, entries: entries() };
}

function chooseZooms({ step }: SliceView, zoom?: [number, number]): [number, number] {
  const [first, last] = zoom ??
    [0, Math.max(0, Math.ceil(Math.log2(360 * PIXELS_A_NODE / TILE_SIZE / step)))];
  if (first >= 0 && first <= last && last <= MAX_ZOOM) return [first, last];
  throw new InputError(
    `zoom must be first:last, in order and within 0 to ${MAX_ZOOM}, not ${first}:${last}`,
    {
      parameter: "zoom",
    },
  );
}
