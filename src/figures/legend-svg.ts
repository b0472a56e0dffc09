import { findColormap } from "../../tiles/colormaps.ts";
import { caveatNotes, describeSource, describeUncertainty, showsUncertainty } from "../../tiles/labels.ts";
import type { Legend } from "../../tiles/legend.ts";
import { convergenceNote } from "../tomography/convergence.ts";
import { COLOR_BAR_HEIGHT, drawColorBar } from "./color-bar.ts";
import { drawSvg } from "./draw-svg.ts";
import { drawKey } from "./key.ts";
import { Sheet } from "./sheet.ts";

const WIDTH = 360;
const MARGIN = 14;

export function legendSvg(legend: Legend): string {
  const { title, min, max, empty, stat, uncertainty, picked, depth, depthDatum } = legend;
  return drawSvg((page) => {
    const sheet = new Sheet(page, WIDTH);
    sheet.y = 4;
    sheet.paragraph(title, MARGIN, { bold: true });
    sheet.y += 10;
    if (legend.categories) {
      const swatches = legend.categories.map(({ value, color }) => ({
        label: String(value),
        band: { fill: color, fillOpacity: 1 },
      }));
      drawKey(sheet, swatches, MARGIN);
    } else {
      drawColorBar(sheet, { min, max, colormap: findColormap(legend.colormap) }, MARGIN, WIDTH - 2 * MARGIN);
      sheet.y += COLOR_BAR_HEIGHT;
    }
    sheet.notes([
      empty ? "No data in this slice." : "",
      describeSource(legend),
      depth !== null && depthDatum !== "surface" ? "Depth is below sea level." : "",
      showsUncertainty(stat) ? `Holds ${describeUncertainty(uncertainty)}.` : "",
      picked ?? "",
      convergenceNote(legend.axis),
      ...caveatNotes(legend),
    ], MARGIN);
    return sheet.finish();
  });
}
