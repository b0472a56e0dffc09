import { drawSvg } from "./draw-svg.ts";
import { MARGINS } from "./framed-plot.ts";
import { drawHk, type HkPanel } from "./rf-hk.ts";
import { type CurvePanel, drawCurves, drawSection, type SectionPanel } from "./rf-plots.ts";
import { Sheet } from "./sheet.ts";

export interface RfFigure {
  title: string;
  panels: (CurvePanel | SectionPanel | HkPanel)[];
}

export function rfSvg({ title, panels }: RfFigure, notes: string[]): string {
  return drawSvg((page) => {
    const sheet = new Sheet(page, 640);
    sheet.title(title, MARGINS.marginLeft);
    for (const panel of panels) {
      sheet.y += 6;
      sheet.paragraph(panel.title, MARGINS.marginLeft, { bold: true });
      if ("curves" in panel) drawCurves(sheet, panel);
      else if ("stack" in panel) drawHk(sheet, panel);
      else drawSection(sheet, panel);
    }
    sheet.notes(notes, MARGINS.marginLeft);
    return sheet.finish();
  });
}
