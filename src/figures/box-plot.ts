import * as Plot from "@observablehq/plot";
import { groups, max, range } from "d3-array";
import { printable } from "../../tiles/printable.ts";
import type { ResidualRow } from "../analysis/residual-table.ts";
import { LINE } from "./key.ts";
import type { Page } from "./page.ts";
import { INK, Sheet } from "./sheet.ts";

export interface BoxPlot {
  title: string;
  unit: string;
  /** What `at` is in a row. */
  axis: { name: string; unit: string } | null;
  rows: ResidualRow[];
  /** How the numbers were formed. */
  notes: string[];
}

const COLUMNS = 4;
const PANEL = 190;
const LABEL_LENGTH = 32;

/** A panel for each period or depth, with a box for each region; without regions, one panel with a box for each. */
export function boxPlotFigure(page: Page, { title, unit, axis, rows, notes }: BoxPlot): Element {
  const hasRegions = rows.some(({ region }) => region !== null);
  const levelName = ({ at }: ResidualRow): string => at === null ? "" : `${at} ${axis?.unit}`;
  const keyOf = (row: ResidualRow): string => hasRegions ? row.region ?? "" : levelName(row);
  const labelOf = (key: string): string =>
    printable(key.length > LABEL_LENGTH ? `${key.slice(0, LABEL_LENGTH - 1)}…` : key || "All");
  const keys = [...new Set(rows.map(keyOf))];
  const panels = groups(rows, (row) => hasRegions ? levelName(row) : "");
  const across = Math.min(COLUMNS, panels.length);
  const marginLeft = 24 + 9 * max(keys, (key) => labelOf(key).length)!;
  const sheet = new Sheet(page, marginLeft + Math.max(2.5, across) * PANEL + 20);
  sheet.title(title, 20);
  const reach = max(rows, ({ quantiles }) => Math.max(-quantiles[0]!, quantiles[4]!)) || 1;
  const place = { y: keyOf, fx: (row: ResidualRow) => hasRegions ? levelName(row) : "" };
  const at = (i: number) => (row: ResidualRow): number => row.quantiles[i]!;
  for (const first of range(0, panels.length, across)) {
    const shown = panels.slice(first, first + across);
    const data = shown.flatMap(([, own]) => own);
    sheet.plot(Plot.plot({
      document: page.document,
      width: panels.length < 3 ? sheet.width : marginLeft + shown.length * PANEL + 20,
      height: 72 + 17 * keys.length,
      marginLeft,
      marginRight: 20,
      marginTop: 30,
      marginBottom: 42,
      x: {
        domain: [-reach, reach],
        nice: true,
        ticks: 4,
        grid: true,
        label: unit || null,
        labelAnchor: "center",
        labelArrow: false,
        inset: 8,
      },
      y: { type: "band", domain: keys, tickFormat: labelOf, label: null, tickSize: 0, padding: 0.25 },
      fx: { type: "band", domain: shown.map(([name]) => name), label: null, padding: 0.08 },
      marks: [
        Plot.frame({ stroke: "#999999" }),
        Plot.ruleX([0], { stroke: INK }),
        Plot.ruleY(data, { ...place, x1: at(0), x2: at(4), stroke: LINE.stroke }),
        Plot.barX(data, { ...place, x1: at(1), x2: at(3), fill: "#b5d3ee", stroke: LINE.stroke }),
        Plot.tickX(data, { ...place, x: at(2), stroke: LINE.stroke, strokeWidth: 2 }),
      ],
    }));
  }
  sheet.notes([
    "Boxes hold the middle half of the area, with the median; whiskers run from 5 to 95%.",
    ...notes,
  ], 20);
  return sheet.finish();
}
