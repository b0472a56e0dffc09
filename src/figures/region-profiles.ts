import * as Plot from "@observablehq/plot";
import { extent, range } from "d3-array";
import { caveatNotes, describeSource, quantityName, withUnit } from "../../tiles/labels.ts";
import { convergenceNote } from "../tomography/convergence.ts";
import type { MeanProfile } from "../analysis/mean-profile.ts";
import type { RegionsAnswer } from "../analysis/region-profiles.ts";
import { LimitError } from "../errors.ts";
import type { AnswerHeader, Value } from "../query/answers.ts";
import { LINE } from "./key.ts";
import type { Page } from "./page.ts";
import { Sheet } from "./sheet.ts";

export const PROFILES_WIDTH = 860;
const MAX_PANELS = 100;
const COLUMNS = 4;
const LEFT = 60;
const PANEL = (PROFILES_WIDTH - LEFT - 20) / COLUMNS;

export function regionsFigure(page: Page, answer: RegionsAnswer): Element {
  const sheet = new Sheet(page, PROFILES_WIDTH);
  sheet.title(`${quantityName(answer)} of ${answer.model} by region`, LEFT);
  const held = answer.regions.filter(({ count }) => count.some(Boolean));
  if (held.length > MAX_PANELS) {
    throw new LimitError(`a figure holds ${MAX_PANELS} regions, not ${held.length}: ask for CSV or JSON`, {
      parameter: "format",
    });
  }
  if (held.length === 0) sheet.paragraph("No region holds a node with data.", LEFT);
  drawMeanProfiles(sheet, answer, held.map((region) => ({ ...region, color: LINE.stroke })));
  return sheet.finish();
}

/** A panel for each profile, all on the same axes. */
export function drawMeanProfiles(
  sheet: Sheet,
  answer: AnswerHeader & { depth: Value[] },
  profiles: (MeanProfile & { name: string; color: string })[],
): void {
  const { depth, axis, unit, level, depthDatum } = answer;
  const isSurface = depth.length === 1;
  const domain = extent(
    profiles.flatMap(({ low, high, mean }) => [...low, ...high, ...mean]),
    (value) => value ?? undefined,
  );
  const depthLabel = axis
    ? withUnit(axis.name, axis.unit)
    : `Depth below ${depthDatum.replace("-", " ")} (km)`;
  for (const first of range(0, profiles.length, COLUMNS)) {
    const shown = profiles.slice(first, first + COLUMNS);
    sheet.y += 22;
    shown.forEach(({ name }, i) =>
      sheet.text(name.length > 26 ? `${name.slice(0, 25)}…` : name, LEFT + (i + 0.5) * PANEL, sheet.y, {
        size: 11,
        anchor: "middle",
      })
    );
    const data = shown.flatMap(({ mean, low, high, color }, panel) =>
      depth.map((km, k) => ({ panel, color, km: km ?? 0, mean: mean[k], low: low[k], high: high[k] }))
    );
    const [place, band] = [{ fx: "panel", y: "km" }, { x1: "low", x2: "high" }];
    sheet.plot(Plot.plot({
      document: sheet.page.document,
      width: LEFT + shown.length * PANEL + 20,
      height: isSurface ? 80 : 270,
      marginLeft: LEFT,
      marginRight: 20,
      marginTop: 8,
      marginBottom: 42,
      x: {
        domain,
        nice: true,
        ticks: 4,
        grid: true,
        inset: 6,
        label: withUnit(quantityName(answer), unit),
        labelAnchor: "center",
        labelArrow: false,
      },
      y: isSurface
        ? { axis: null }
        : { reverse: true, grid: true, label: depthLabel, labelAnchor: "center", labelArrow: false },
      fx: { axis: null, padding: 0.08 },
      color: { type: "identity" },
      marks: [
        Plot.frame({ stroke: "#999999" }),
        isSurface
          ? Plot.ruleY(data, { ...place, ...band, stroke: "color" })
          : Plot.areaX(data, { ...place, ...band, fill: "color", fillOpacity: 0.3 }),
        (isSurface ? Plot.dot : Plot.line)(data, { ...place, x: "mean", stroke: "color", strokeWidth: 2 }),
      ],
    }));
  }
  sheet.notes([
    `The mean, and the range that holds the middle ${
      Number((100 * level).toPrecision(10))
    }% of the profiles. That is their variety, not an error.`,
    convergenceNote(answer.axis),
    describeSource(answer),
    ...caveatNotes(answer),
  ], LEFT);
}
