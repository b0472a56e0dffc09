import { range } from "d3-array";
import { Store } from "../../../src/store/store.ts";
import type { GridModel, GridVariable } from "../../../src/volume/grid-model.ts";
import { syntheticStations } from "../../../src/workflows/demo/stations.ts";
import { importGrid } from "../../../src/workflows/import/grid.ts";
import { importStations } from "../../../src/workflows/import/stations.ts";

type Speed = (column: number, row: number, level: number) => number;

/** From 0 E, 0 N, with 0.05 degrees between nodes. */
function gridOf(columns: number, rows: number, levels: number[], name: string, speed: Speed): GridModel {
  const mean = new Float32Array(columns * rows * levels.length)
    .map((_, i) =>
      speed(i % columns, Math.floor(i / columns) % rows, levels[Math.floor(i / columns / rows)]!)
    );
  const variable: GridVariable = { unit: "km/s", depths: levels, mean, sd: mean.map(() => 0.05) };
  const axis = (count: number): number[] => range(count).map((i) => i / 20);
  const nodes = { columns, rows, lon: axis(columns), lat: axis(rows) };
  return { ...nodes, variables: { [name]: variable }, synthetic: true, warnings: [] };
}

const MODELS = {
  /** Stations with draws, from 115 to 105 W and 36 to 44 N, to 150 km. */
  stations: (store: Store, id: string) =>
    importStations(store, id, syntheticStations({ region: [-115, 36, -105, 44] })),
  /** 300,000 nodes, to 30 E and 25 N and to 150 km. */
  wide: (store: Store, id: string) =>
    importGrid(
      store,
      id,
      gridOf(600, 500, range(0, 151, 30), "vs", (x, y, km) =>
        3.5 + km / 200 + 0.2 * Math.sin(x / 37) * Math.cos(y / 23 + km / 50)),
    ),
  /** At 0 km, Vs rises from 3 to 4 km/s and falls again 10 times from west to east, along each of 166 rows. A contour has three vertices a row. */
  ridges: (store: Store, id: string) =>
    importGrid(store, id, gridOf(41, 166, [0], "vs", (x) => [3, 3.5, 4, 3.5][x % 4]!)),
  /** Phase velocities to 10 E and 10 N. */
  maps: (store: Store, id: string) =>
    importGrid(store, id, {
      ...gridOf(201, 201, [10, 20, 30, 40], "rayleigh_phase", (x, _, period) => 3 + period / 45 + x / 4000),
      axis: { name: "period", unit: "s" },
    }),
};

/** A data directory that the cases share. Each model is made when one first needs it. */
export class Inputs {
  readonly #directory = Deno.makeTempDirSync({ prefix: "lithoscope-limits-" });

  async with(id: keyof typeof MODELS): Promise<string> {
    const store = Store.open(this.#directory, { create: true });
    try {
      if (!store.models.find(id)) await MODELS[id](store, id);
    } finally {
      store.close();
    }
    return this.#directory;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Deno.remove(this.#directory, { recursive: true });
  }
}

/** `count` depths from 0 km, as the `depths` parameter. Up to 5,000 stay above 150 km. */
export function depths(count: number): string {
  const step = Math.floor(1e4 * 150 / count) / 1e4;
  return `0:${(step * (count - 1)).toFixed(4)}:${step}`;
}

/** 1,000 boxes that tile the model `wide`. */
export function thousandRegions(): string {
  const features = range(1000).map((i) => {
    const [x, y] = [0.75 * (i % 40) - 0.025, Math.floor(i / 40) - 0.025];
    const coordinates = [[[x, y], [x + 0.75, y], [x + 0.75, y + 1], [x, y + 1], [x, y]]];
    return { type: "Feature", properties: { name: `Box ${i}` }, geometry: { type: "Polygon", coordinates } };
  });
  return JSON.stringify({ type: "FeatureCollection", features });
}
