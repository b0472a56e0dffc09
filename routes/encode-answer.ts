/** An answer in the format asked for, for routes and commands alike. Figures load only when one is drawn. */
import type { z } from "@hono/zod-openapi";
import { checkpoint } from "../src/checkpoint.ts";
import { InputError } from "../src/errors.ts";
import type { Page } from "../src/figures/page.ts";
import { profileCsv, transectCsv } from "../src/formats/export/csv-answers.ts";
import { whyNotAligned } from "../src/query/align.ts";
import type { ProfileAnswer, TransectAnswer } from "../src/query/answers.ts";
import type { ModelSource } from "../src/query/model-source.ts";
import { select } from "../src/query/selection.ts";
import { queryTransect, type TransectQuery } from "../src/query/transect.ts";
import { anomalyFrom, checkPercentages } from "../src/query/transect-anomaly.ts";
import { TABLE_FORMATS, text, transectFigure } from "./parameters.ts";
import { parseNumber } from "./parse-numbers.ts";

export const drawnTransect = {
  ...transectFigure,
  reference: text(
    "Figures: what percentages are of. A number, or for `anomaly` a model such as a 1-D reference. " +
      "Default: a mean along the line.",
  ).optional(),
};

export { TABLE_FORMATS };
export const FIGURE_FORMATS = [...TABLE_FORMATS, "svg", "png"] as const;
export type FigureFormat = typeof FIGURE_FORMATS[number];

export async function encodeProfile(
  answer: ProfileAnswer,
  format: FigureFormat,
): Promise<string | Uint8Array> {
  if (format === "json") return JSON.stringify(answer);
  if (format === "csv") return profileCsv(answer);
  const { profileFigure } = await import("../src/figures/profile-figure.ts");
  return encodeFigure((page) => profileFigure(page, answer), format);
}

/** The `crust-mantle` style cuts a figure at the median Moho, which only an aligned answer can bear. */
export function queryForFormat(
  model: ModelSource,
  query: TransectQuery & { style?: string },
  format: string | undefined,
): TransectAnswer {
  const isSplit = query.style === "crust-mantle" && (format === "svg" || format === "png") && !query.minus;
  // A section that cannot be aligned is left for the style to refuse, in its own words.
  const isAligned = isSplit && !whyNotAligned(model, select(model, query).header.variable, query.pick);
  return queryTransect(model, isAligned ? { ...query, align: "moho" } : query);
}

export async function encodeTransect(
  answer: TransectAnswer,
  format: FigureFormat,
  { referenceModel, ...figure }: z.output<z.ZodObject<typeof drawnTransect>> & {
    referenceModel?: ModelSource;
  },
  model: ModelSource,
): Promise<string | Uint8Array> {
  if (format === "json") return JSON.stringify(answer);
  if (format === "csv") return transectCsv(answer);
  const { transectFigure: draw } = await import("../src/figures/transect-figure.ts");
  const options = {
    ...figure,
    reference: figure.reference === undefined || referenceModel
      ? undefined
      : parseNumber(figure.reference, "reference"),
    colormapName: figure.colormap_name,
    mantleRescale: figure.mantle_rescale,
    mantleColormapName: figure.mantle_colormap_name,
  };
  const isSplit = figure.style === "crust-mantle";
  if (isSplit || figure.stat === "anomaly") {
    checkPercentages(answer, figure.reference !== undefined, isSplit ? "style" : "stat");
  }
  if (!referenceModel) return encodeFigure((page) => draw(page, answer, options), format);
  if (isSplit || figure.stat !== "anomaly") {
    throw new InputError("a model is the reference only for stat=anomaly, in the plain style", {
      parameter: "reference",
    });
  }
  const anomaly = anomalyFrom(answer, model, referenceModel);
  return encodeFigure((page) => draw(page, anomaly, { ...options, stat: "mean" }), format);
}

export async function encodeFigure(
  draw: (page: Page) => Element,
  format: "svg" | "png",
): Promise<string | Uint8Array> {
  const { drawSvg } = await import("../src/figures/draw-svg.ts");
  const svg = drawSvg(draw);
  if (format === "svg") return svg;
  checkpoint();
  const { svgToPng } = await import("../src/figures/svg-to-png.ts");
  return await svgToPng(svg);
}
