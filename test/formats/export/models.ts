/** Small synthetic models whose values are known from formulas. */
import { OpenAPIHono } from "@hono/zod-openapi";
import { cross, range } from "d3-array";
import { addContoursRoute } from "../../../routes/contours.ts";
import { addExportRoute } from "../../../routes/export.ts";
import { problemFromError } from "../../../routes/problem.ts";
import { addSliceRoute } from "../../../routes/slice.ts";
import { importGrid } from "../../../src/workflows/import/grid.ts";
import { openService } from "../../acceptance/service.ts";

export const service = await openService();
export const { store, directory } = service;
export const app = new OpenAPIHono().onError((error) => problemFromError(error));
for (const add of [addContoursRoute, addExportRoute, addSliceRoute]) add(app, store);

export const get = (id, route) => app.request(`/v1/models/${id}${route}`);
export const ramp = (lon, lat, depth) => 3 + (lon - 170) / 50 + (lat - 10) / 10 + depth / 100;

export function variable(lon, lat, depths, valueAt, { sd, unit = "km/s" } = {}) {
  const mean = Float32Array.from(
    cross([...(depths ?? [0]).keys()], lat, lon),
    ([level, y, x]) => valueAt(x, y, depths?.[level], level),
  );
  return { unit, depths, mean, ...sd !== undefined && { sd: mean.map((value) => 0 * value + sd) } };
}

let count = 0;
export async function addGrid(lon, lat, variables, more = {}) {
  const id = `synthetic-${++count}`;
  const size = { columns: lon.length, rows: lat.length };
  await importGrid(store, id, { ...size, lon, lat, variables, synthetic: true, warnings: [], ...more });
  return id;
}

export const TITLE = "Synthetic é <b>\n# delimiter: x,=1+1";

/** Across the antimeridian and several blocks, with no data in its north-east corner. */
export function addRamp() {
  const [lon, lat] = [range(170, 190.1, 0.25), range(10, 15.1, 0.25)];
  return addGrid(lon, lat, {
    vs: variable(lon, lat, [0, 10, 40], (x, y, z) => x > 189 && y > 14 ? NaN : ramp(x, y, z), { sd: 0.1 }),
    moho: variable(lon, lat, null, (_, y) => 20 + y, { unit: "km" }),
  }, { title: TITLE, credit: "A & B", depthDatum: "sea-level" });
}
