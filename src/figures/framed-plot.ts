import * as Plot from "@observablehq/plot";
import { type Axis, axisX, axisY } from "./axes.ts";
import type { Sheet } from "./sheet.ts";

export const MARGINS = { marginLeft: 68, marginRight: 16, marginTop: 8, marginBottom: 44 };

type Side = Axis & { ticks: number; reverse?: boolean; clamp?: boolean };

/** Marks in a frame as wide as the sheet, with an axis below and one on the left. */
export function framedPlot(sheet: Sheet, height: number, x: Side, y: Side, marks: Plot.Markish[]): Element {
  return Plot.plot({
    document: sheet.page.document,
    width: sheet.width,
    height,
    ...MARGINS,
    x: { domain: x.domain },
    y: { domain: y.domain, reverse: y.reverse, clamp: y.clamp },
    marks: [...marks, Plot.frame(), axisX(x, x.ticks), axisY(y, y.ticks)],
  });
}
