import { rgb } from "d3-color";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import { legendPng } from "../../src/figures/legend-png.ts";
import { legendJson } from "../../tiles/legend.ts";
import { resolveStyle } from "../../tiles/style.ts";
import { renderTile } from "../../tiles/tile.ts";
import { decodePalettePng } from "./decode-png.ts";
import { fieldView } from "./field-view.ts";

test("a tile's colour, looked up in the legend, gives the value", () => {
  const view = fieldView(() => 3.62);
  const style = resolveStyle(view);
  const { colors, min, max, title, model, version } = legendJson(view, style);
  const color = rgb(...decodePalettePng(renderTile(view, style, 4, 3, 6)).color(50, 50).slice(0, 3))
    .formatHex();
  expect(min + (max - min) * colors.indexOf(color) / (colors.length - 1)).toBeCloseTo(3.62, 2);
  expect([title, model, version]).toEqual(["Vs at 30 km, mean (km/s)", "basin", "v7"]);
});

test("an anomaly is in percent and names its reference", () => {
  const view = fieldView(() => 4, { depth: "18:22" });
  expect(legendJson(view, resolveStyle(view, { stat: "anomaly" }))).toMatchObject({
    title: "Vs averaged from 18 km to 22 km, anomaly from 4 km/s (%)",
    unit: "%",
    reference: 4,
  });
});

test("an empty slice has a usable legend", async () => {
  const view = fieldView(() => NaN, { range: null });
  const style = resolveStyle(view);
  expect(JSON.parse(JSON.stringify(legendJson(view, style)))).toMatchObject({ empty: true, min: 0, max: 1 });
  const { data, width } = decode(await legendPng(view, style));
  expect(width).toBe(720);
  expect(new Set(new Uint32Array(data.slice().buffer)).size).toBeGreaterThan(255);
});
