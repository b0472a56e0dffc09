/** An H-kappa stack, with its peak and those of the resamples. */
import * as Plot from "@observablehq/plot";
import { max } from "d3-array";
import { findColormap, paletteIndices } from "../../tiles/colormaps.ts";
import type { HkStack } from "../observations/rf/hk.ts";
import { COLOR_BAR_HEIGHT, drawColorBar } from "./color-bar.ts";
import { framedPlot, MARGINS } from "./framed-plot.ts";
import { INK, type Sheet } from "./sheet.ts";

export interface HkPanel {
  title: string;
  stack: HkStack;
}

const HEIGHT = 380;

export function drawHk(
  sheet: Sheet,
  { stack: { grid: { moho, vpvs, values }, best, peaks } }: HkPanel,
): void {
  const { marginLeft, marginRight, marginTop, marginBottom } = MARGINS;
  const width = sheet.width - marginLeft - marginRight, height = HEIGHT - marginTop - marginBottom;
  const peak = max(values, Math.abs) || 1, colormap = findColormap("rdbu_r");
  const topFirst = Float32Array.from(
    vpvs.flatMap((_, row) => [...values.subarray(row * moho.length, (row + 1) * moho.length)].reverse()),
  ).reverse();
  const box = { x: marginLeft, y: sheet.y + marginTop, width, height };
  sheet.image(paletteIndices(topFirst, -peak, peak), moho.length, colormap.rgb, box);
  const xAxis = { label: "Crustal thickness, H (km)", domain: edges(moho), ticks: 8 };
  const yAxis = { label: "Vp/Vs", domain: edges(vpvs), ticks: 5 };
  const place = { x: "moho", y: "vpvs" };
  sheet.plot(framedPlot(sheet, HEIGHT, xAxis, yAxis, [
    Plot.dot(peaks, { ...place, r: 2, fill: "white", stroke: INK, strokeWidth: 0.5 }),
    Plot.dot([best], { ...place, r: 9, stroke: INK, strokeWidth: 1.8 }),
  ]));
  drawColorBar(sheet, { min: -peak, max: peak, colormap }, marginLeft, width);
  sheet.y += COLOR_BAR_HEIGHT;
}

/** Each node is the middle of its pixel. */
function edges(nodes: number[]): [number, number] {
  const half = (nodes[1]! - nodes[0]!) / 2;
  return [nodes[0]! - half, nodes.at(-1)! + half];
}
