import { setTimeout as pause } from "node:timers/promises";
import type { OpenAPIHono } from "@hono/zod-openapi";
import { describeModel } from "../src/query/model.ts";
import type { ModelVersion } from "../src/store/model-version.ts";
import { MEAN_PLANE } from "../src/volume/block.ts";
import { tileRow } from "../tiles/web-mercator.ts";
import { pin } from "./model-route.ts";
import { readsOf } from "./pool/costly-reads.ts";

/** Zoom levels are added until the next would take the count past this. */
const MOST_TILES = 24;
const DEPTHS_KM = [10, 30, 60, 100];

/**
 * Renders a new version's low-zoom tiles before anyone asks. That also decodes its means, which makes the first
 * tile at any other depth or style fast. It pauses between tiles, so that readers do not wait behind it.
 */
export async function warmTiles(
  app: OpenAPIHono,
  model: ModelVersion,
  signal?: AbortSignal,
): Promise<number> {
  const { depthRange, variables } = describeModel(model);
  const [top, bottom] = depthRange ?? [0, 0];
  const usual = DEPTHS_KM.filter((depth) => depth >= top && depth <= bottom);
  const queries = variables.length === 0
    ? [""]
    : (usual.length > 0 ? usual : [(top + bottom) / 2]).map((km) => `?depth=${km}`);
  const names = Object.keys(model.manifest.plan.layers);
  // With a pool, the thread that renders the tiles decodes what they need.
  for (const block of readsOf(app).pool ? [] : model.manifest.plan.blocks) {
    if (signal?.aborted) return 0;
    for (const name of names.filter((name) => name === "vs" || name === "moho")) {
      model.field(name).plane(MEAN_PLANE).get(block);
    }
    await pause(2);
  }
  let warmed = 0;
  for (const tile of lowZoomTiles(model)) {
    for (const query of queries) {
      if (signal?.aborted) return warmed;
      if ((await app.request(`/v1/models/${pin(model)}/tiles/${tile}.png${query}`)).ok) warmed++;
      await pause(10);
    }
  }
  return warmed;
}

function lowZoomTiles({ grid, manifest }: ModelVersion): string[] {
  const [west, south, east, north] = grid.bounds(manifest.plan.window);
  const tiles: string[] = [];
  for (let z = 0; z <= 18; z++) {
    const size = 2 ** z;
    const column = (lon: number): number => Math.floor((lon + 180) / 360 * size);
    const level = new Set<string>();
    for (let x = column(west); x <= column(east); x++) {
      for (let y = tileRow(north, z); y <= tileRow(south, z); y++) level.add(`${z}/${x % size}/${y}`);
    }
    if (tiles.length + level.size > MOST_TILES) break;
    tiles.push(...level);
  }
  return tiles;
}
