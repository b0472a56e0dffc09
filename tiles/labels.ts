/** The words that say what a raster or a figure shows. */
import type { Uncertainty } from "../src/posterior/statistics.ts";
import { describeVariable } from "../src/posterior/variables.ts";
import type { AnswerHeader } from "../src/query/answers.ts";
import type { SliceStat } from "../src/query/slice-view.ts";

const HOLDS: Record<Uncertainty, string> = {
  "posterior+interpolation": "station posteriors and interpolation error",
  posterior: "the posterior only, without interpolation error",
  interpolation: "interpolation error only, as the source gives no uncertainty",
  none: "nothing, as the source gives no uncertainty",
};

export function unitOf({ unit }: Pick<AnswerHeader, "unit">, stat: SliceStat): string {
  return stat === "anomaly" ? "%" : stat === "probability" ? "" : unit;
}

export function withUnit(label: string, unit: string): string {
  return unit ? `${label} (${unit.replace("cm3", "cm³")})` : label;
}

/** As in "90% interval". */
export function intervalName(level: number): string {
  return `${Number((100 * level).toPrecision(10))}% interval`;
}

export function describeUncertainty(uncertainty: Uncertainty, site: string = "station"): string {
  return HOLDS[uncertainty].replace("station", site);
}

/** Whether the statistic depends on what the interval holds. */
export function showsUncertainty(stat: SliceStat): boolean {
  return ["sd", "lower", "upper", "width", "probability"].includes(stat);
}

export function quantityName({ variable, minus }: Pick<AnswerHeader, "variable" | "minus">): string {
  return describeVariable(variable) + (minus ? " difference" : "");
}

export function describeStat(stat: SliceStat, level: number): string {
  return {
    mean: "mean",
    median: "median",
    sd: "standard deviation",
    lower: `lower end of the ${intervalName(level)}`,
    upper: `upper end of the ${intervalName(level)}`,
    width: `width of the ${intervalName(level)}`,
    anomaly: "anomaly",
    probability: "probability",
  }[stat];
}

/** What a reader of an aligned profile or section must know; nothing for a plain one. */
export function alignmentNote({ align, minus }: AnswerHeader): string {
  if (!align) return "";
  return `Aligned at the Moho: each side of ${
    minus ? "each model’s" : "the"
  } median Moho is read from the crust ` +
    "or the mantle alone, so the interval there leaves out the doubt about the Moho’s depth.";
}

/** The model's caveats as one paragraph, or none. */
export function caveatNotes({ caveats = [] }: Pick<AnswerHeader, "caveats">): string[] {
  const sentences = caveats.map((text) => /[.!?。]["”')]?$/.test(text) ? text : `${text}.`);
  return caveats.length > 0 ? [`Caveat${caveats.length > 1 ? "s" : ""}: ${sentences.join(" ")}`] : [];
}

export function describeSource({ model, version, minus, synthetic }: AnswerHeader): string {
  return `${model}@${version}${minus ? ` minus ${minus}` : ""}${
    synthetic ? " (synthetic, not the real Earth)" : ""
  }`;
}
