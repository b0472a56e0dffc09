/** One period's tomography: a source's travel-time field, the map, and its errors. */
import * as Plot from "@observablehq/plot";
import { extent, quantile, range, ticks } from "d3-array";
import { findColormap, paletteIndices } from "../../tiles/colormaps.ts";
import type { Position } from "../geo/bounds.ts";
import { RADIANS } from "../geo/sphere.ts";
import { joinLines } from "../query/contours-join.ts";
import { traceOutline } from "../query/contours-trace.ts";
import { significantAxis } from "../tomography/fast-axis.ts";
import type { FieldPicture } from "../tomography/field-picture.ts";
import { type Lattice, nodeAt, nodePosition } from "../tomography/lattice.ts";
import type { VelocityMap } from "../tomography/velocity-map.ts";
import { COLOR_BAR_HEIGHT, drawColorBar } from "./color-bar.ts";
import { drawSvg } from "./draw-svg.ts";
import { framedPlot, MARGINS } from "./framed-plot.ts";
import { INK, Sheet } from "./sheet.ts";

export interface TomographyFigure {
  title: string;
  field?: FieldPicture;
  map?: VelocityMap;
  notes: string[];
}

interface Panel {
  title: string;
  lattice: Lattice;
  values: Float32Array;
  colormap: string;
  domain: [number, number];
  marks: Plot.Markish[];
}

const WIDTH = 720;
const BARS_ACROSS = 28;
const PIXELS_PER_PERCENT = 8;

export function tomographySvg({ title, field, map, notes }: TomographyFigure): string {
  return drawSvg((page) => {
    const sheet = new Sheet(page, WIDTH);
    sheet.title(title, MARGINS.marginLeft);
    for (const panel of [...field ? [fieldPanel(field)] : [], ...map ? mapPanels(map) : []]) {
      drawPanel(sheet, panel);
    }
    sheet.notes(notes, MARGINS.marginLeft);
    return sheet.finish();
  });
}

function fieldPanel({ source, fault, velocity, lattice, times, delays, stations }: FieldPicture): Panel {
  const most = quantile(stations, 0.95, ({ delay, isKept }) => isKept || fault ? Math.abs(delay) : NaN) || 1;
  const { step, firstColumn, firstRow, columns, rows } = lattice, centre = (firstColumn + columns / 2) * step;
  const place = { x: ({ lon }: { lon: number }) => lon + 360 * Math.round((centre - lon) / 360), y: "lat" };
  const axes = {
    lons: Float64Array.from(range(columns), (column) => (firstColumn + column) * step),
    lats: Float64Array.from(range(rows), (row) => (firstRow + row) * step),
  };
  const [first = 0, last = 0] = extent(times), levels = last > first ? ticks(first, last, 14) : [];
  const fronts: Position[][] = levels.flatMap((level) => joinLines(traceOutline(axes, level, times)));
  const verdict = fault ? `, which is rejected: ${fault}` : "";
  return {
    title:
      `Travel times from ${source.name}${verdict}. Colours are seconds later than a wave of ${
        velocity.toPrecision(3)
      } km/s. ` +
      (levels.length > 1
        ? `Wavefronts are ${Number((levels[1]! - levels[0]!).toPrecision(3))} s apart. `
        : "") +
      "Dots are stations, and crosses are times that were dropped.",
    lattice,
    values: delays,
    colormap: "rdbu_r",
    domain: [-most, most],
    marks: [
      ...fronts.map((line) => Plot.line(line, { stroke: INK, strokeWidth: 0.7 })),
      Plot.dot(stations.filter(({ isKept }) => isKept), { ...place, r: 1.8, fill: INK }),
      Plot.dot(stations.filter(({ isKept }) => !isKept), { ...place, r: 4.5, symbol: "times", stroke: INK }),
      Plot.dot(nodeAt(lattice, [source.lon, source.lat]) < 0 ? [] : [source], {
        ...place,
        r: 7,
        symbol: "star",
        fill: "gold",
        stroke: INK,
      }),
    ],
  };
}

function mapPanels(map: VelocityMap): Panel[] {
  const { lattice, mean, sd } = map;
  const every = Math.ceil(Math.max(lattice.columns, lattice.rows) / BARS_ACROSS);
  const everyRow = Math.ceil(every * narrowing(lattice));
  const bars = range(mean.length).flatMap((node) => {
    if (node % lattice.columns % every || Math.floor(node / lattice.columns) % everyRow) return [];
    const axis = significantAxis(map, node), [x, y] = nodePosition(lattice, node);
    return axis ? [{ x, y, length: PIXELS_PER_PERCENT * axis.percent, rotate: axis.azimuth }] : [];
  });
  const [low, high] = [quantile(mean, 0.02)!, quantile(mean, 0.98)!],
    room = Math.max(0, 0.002 * high - (high - low));
  const shape = {
    draw: (
      path: Pick<Path2D, "moveTo" | "lineTo">,
      length: number,
    ) => (path.moveTo(0, 0), path.lineTo(0, -length)),
  };
  const velocity: Panel = {
    title: "Phase velocity (km/s)" +
      (bars.length
        ? `. Bars are fast directions that are significant at 95%, ${PIXELS_PER_PERCENT} pixels to 1%.`
        : ""),
    lattice,
    values: mean,
    colormap: "roma",
    domain: [low - room, high + room],
    marks: [
      Plot.vector(bars, {
        x: "x",
        y: "y",
        length: { value: "length", scale: null },
        rotate: "rotate",
        shape,
        strokeWidth: 1.2,
      }),
    ],
  };
  if (!sd) return [velocity];
  const domain: Panel["domain"] = [0, quantile(sd, 0.98) || 1];
  return [velocity, {
    title: "Its error (km/s)",
    lattice,
    values: sd,
    colormap: "ylorbr",
    domain,
    marks: [],
  }];
}

/** The width of a degree of longitude at the middle row, in degrees of latitude. */
function narrowing({ step, firstRow, rows }: Lattice): number {
  return Math.cos((firstRow + (rows - 1) / 2) * step * RADIANS);
}

function drawPanel(
  sheet: Sheet,
  { title, lattice, values, domain: [min, max], marks, ...panel }: Panel,
): void {
  const { marginLeft, marginRight, marginTop, marginBottom } = MARGINS,
    colormap = findColormap(panel.colormap);
  const { step, firstColumn, firstRow, columns, rows } = lattice, wide = columns * narrowing(lattice);
  // The frame is always as wide as the sheet, so a tall or flat map is padded to keep its directions true.
  const width = WIDTH - marginLeft - marginRight,
    height = Math.round(Math.max(160, Math.min(520, width * rows / wide)));
  const perRow = Math.min(height / rows, width / wide), perColumn = perRow * narrowing(lattice);
  const span = (first: number, count: number, shown: number): [number, number] =>
    [-1, 1].map((side) => (first + (count - 1 + side * shown) / 2) * step) as [number, number];
  sheet.y += 6;
  sheet.paragraph(title, marginLeft, { bold: true });
  const topFirst = values.map((_, at) =>
    values[(rows - 1 - Math.floor(at / columns)) * columns + at % columns]!
  );
  sheet.image(paletteIndices(topFirst, min, max), columns, colormap.rgb, {
    x: marginLeft + (width - columns * perColumn) / 2,
    y: sheet.y + marginTop + (height - rows * perRow) / 2,
    width: columns * perColumn,
    height: rows * perRow,
  });
  const x = { label: "Longitude", domain: span(firstColumn, columns, width / perColumn), ticks: 8 };
  const y = { label: "Latitude", domain: span(firstRow, rows, height / perRow), ticks: 6 };
  sheet.plot(framedPlot(sheet, height + marginTop + marginBottom, x, y, marks));
  drawColorBar(sheet, { min, max, colormap }, marginLeft, width);
  sheet.y += COLOR_BAR_HEIGHT;
}
