import * as Plot from "@observablehq/plot";
import { caveatNotes, describeSource, intervalName } from "../../tiles/labels.ts";
import type { Value } from "../query/answers.ts";
import type { CompositionProfile } from "../analysis/composition-profile.ts";
import { formatPosition } from "./format-number.ts";
import { BAND, drawKey, LINE } from "./key.ts";
import type { Page } from "./page.ts";
import { Sheet } from "./sheet.ts";

const LEFT = 60;
const SPLIT = 250;

/** The geotherm beside the felsic fraction, as in Gao (2019), figure 5.9. */
export function compositionFigure(page: Page, answer: CompositionProfile): Element {
  const { depth, lon, lat, level, depthDatum } = answer;
  const sheet = new Sheet(page, 600);
  sheet.title(`Felsic fraction at ${formatPosition([lon, lat], 8)}`, LEFT);
  const column = (values: Value[]): number[] => values.map((value) => value ?? NaN);
  const centred = { grid: true, labelAnchor: "center", labelArrow: false } as const;
  const common = { document: page.document, height: 420, marginBottom: 44, marginTop: 16 };
  const y = { ...centred, domain: [depth.at(-1)!, depth[0]!] };
  const top = sheet.y;
  sheet.plot(Plot.plot({
    ...common,
    width: SPLIT,
    marginLeft: LEFT,
    x: { ...centred, label: "Warmer than the surface (K)", ticks: 4 },
    y: { ...y, label: `Depth below ${depthDatum.replace("-", " ")} (km)` },
    marks: [
      Plot.frame(),
      Plot.line(depth, { x: column(answer.warming), y: depth, ...LINE, stroke: "#b3261e" }),
    ],
  }));
  sheet.y = top;
  sheet.plot(Plot.plot({
    ...common,
    width: sheet.width,
    marginLeft: SPLIT + 10,
    x: { ...centred, domain: [0, 1], label: "Felsic fraction (0 is mafic)", ticks: 5 },
    y: { ...y, label: null, tickFormat: () => "" },
    marks: [
      Plot.frame(),
      Plot.areaX(depth, { x1: column(answer.lower), x2: column(answer.upper), y: depth, ...BAND }),
      Plot.line(depth, { x: column(answer.median), y: depth, ...LINE }),
    ],
  }));
  drawKey(sheet, [{ label: "Median", line: LINE }, { label: intervalName(level), band: BAND }], LEFT);
  sheet.notes([describeSource(answer), answer.assumptions, ...answer.warnings, ...caveatNotes(answer)], LEFT);
  return sheet.finish();
}
