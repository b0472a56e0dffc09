/** Tapers, power and correlation, after Olugboji et al. (2017), figure 5. */
import * as Plot from "@observablehq/plot";
import { extent, max, range } from "d3-array";
import { findColormap, paletteIndices } from "../../tiles/colormaps.ts";
import { caveatNotes, intervalName } from "../../tiles/labels.ts";
import type { Estimate } from "../analysis/spectrum/multitaper.ts";
import { type Spectrum, wavelengthKm } from "../analysis/spectrum/spectrum.ts";
import { RADIANS } from "../geo/sphere.ts";
import { framedPlot, MARGINS } from "./framed-plot.ts";
import { BAND, drawKey, LINE } from "./key.ts";
import type { Page } from "./page.ts";
import { INK, Sheet } from "./sheet.ts";
import { describeMap } from "./spectrum-label.ts";

const LEFT = MARGINS.marginLeft;
const FIRST = { line: LINE, band: BAND };
const SECOND = {
  line: { ...LINE, stroke: "#b34700", strokeDasharray: "6 3" },
  band: { ...BAND, fill: "#e08a3c" },
};
const DOUBT = { fill: INK, fillOpacity: 0.1 };
const TAPERS_SHOWN = 4;

export function spectrumFigure(page: Page, spectrum: Spectrum): Element {
  const { answer } = spectrum, { degree, doubt, correlation, against, stat } = answer;
  const sheet = new Sheet(page, 720), maps = against ? [answer, against] : [answer], styles = [FIRST, SECOND];
  sheet.title(`Spectrum of ${maps.map(({ model }) => model).join(" against ")}`, LEFT);
  drawTapers(sheet, spectrum);
  const last = degree.at(-1)!, x = { label: "Degree", domain: [0, last] as [number, number], ticks: 8 };
  const curve = ({ estimate, lower, upper }: Estimate, { line, band }: typeof FIRST): Plot.Markish => [
    Plot.areaY(degree, { x: degree, y1: lower, y2: upper, ...band }),
    Plot.line(degree, { x: degree, y: estimate, ...line }),
  ];
  const shading = Plot.rect(range(degree.length).filter((k) => doubt[k]), {
    x1: (k: number) => degree[k - 1] ?? 0,
    x2: (k: number) => degree[k]!,
    shapeRendering: "crispEdges",
    ...DOUBT,
  });
  const logs = maps.map(({ power: { estimate, lower, upper } }) => ({
    estimate: estimate.map(Math.log10),
    lower: lower.map(Math.log10),
    upper: upper.map(Math.log10),
  }));
  const domain = extent(logs.flatMap(({ lower, upper }) => [...lower, ...upper])) as [number, number];
  sheet.y += 44;
  sheet.plot(framedPlot(sheet, 280, x, { label: "log10 of power a degree", domain, ticks: 5 }, [
    shading,
    logs.map((power, i) => curve(power, styles[i]!)),
    Plot.axisX({
      anchor: "top",
      ticks: range(1, 7).map((i) => last * i / 7),
      tickFormat: (l: number) => wavelengthKm(l).toFixed(0),
      label: "Wavelength (km)",
      labelAnchor: "center",
      labelArrow: "none",
      labelOffset: 40,
    }),
  ]));
  if (correlation) {
    const y = { label: "Correlation", domain: [-1, 1] as [number, number], ticks: 4 };
    const style = { line: { ...LINE, stroke: INK }, band: { ...BAND, fill: "#3c8a5a" } };
    sheet.plot(framedPlot(sheet, 220, x, y, [shading, Plot.ruleY([0]), curve(correlation, style)]));
  }
  drawKey(sheet, [
    ...maps.map((map, i) => ({ label: describeMap(map, stat), ...styles[i] })),
    { label: "In doubt: within the bandwidth, leaked from other degrees, or on a steep slope", band: DOUBT },
  ], LEFT);
  const caveats = [...new Set(maps.flatMap(caveatNotes))];
  sheet.notes([
    `Each band is a ${intervalName(answer.level)}.`,
    ...answer.notes,
    ...answer.warnings,
    ...caveats,
  ], LEFT);
  return sheet.finish();
}

function drawTapers(sheet: Sheet, { patch: { lon, lat, area }, steps, tapers }: Spectrum): void {
  const columns = lon.length, rows = lat.length, room = (sheet.width - LEFT) / TAPERS_SHOWN;
  const aspect = columns * steps[0] * Math.cos(lat[rows >> 1]! * RADIANS) / (rows * steps[1]);
  const height = Math.min(130, (room - 16) / aspect), top = sheet.y + 30, { rgb } = findColormap("roma");
  tapers.values.slice(0, TAPERS_SHOWN).forEach((taper, i) => {
    const most = max(taper, Math.abs)!, x = LEFT + i * room;
    const topFirst = Float32Array.from(taper, (_, at) => {
      const node = (rows - 1 - Math.floor(at / columns)) * columns + at % columns;
      return area[node] ? taper[node]! : NaN;
    });
    sheet.text(`Taper ${i + 1}, λ = ${tapers.eigenvalues[i]!.toFixed(4)}`, x, top - 6, { size: 12 });
    sheet.image(paletteIndices(topFirst, -most, most), columns, rgb, {
      x,
      y: top,
      width: height * aspect,
      height,
    });
  });
  sheet.y = top + height;
}
