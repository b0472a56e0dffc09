import type { MapMethod } from "../../tomography/method.ts";
import { type MapReport, withInterval } from "../../tomography/summary.ts";
import type { PeriodReport } from "../../workflows/tomography/run.ts";
import { isOfRays } from "../../workflows/tomography/warnings.ts";
import { countsText } from "../shell/counts-text.ts";
import { textTable } from "../shell/text-table.ts";

export function describeMap(method: MapMethod, report: PeriodReport): string {
  const { period, paths, nodes, step, counts } = report;
  const outliers = isOfRays(report) ? `, of which ${report.outliers} are outliers` : "";
  const lines = [
    `${period} s: ${paths} paths${outliers}; ${nodes} nodes, ${step} degrees apart`,
    ...method.describe(report),
  ];
  return [lines.join("\n"), ...isOfRays(report) ? [noiseTable(report)] : [], countsText(counts)].join("\n\n");
}

function noiseTable({ noise, sampling }: MapReport): string {
  return textTable(
    [
      "path length (km)",
      "paths",
      "median residual (s)",
      ...sampling ? [`noise scale (${sampling.noiseUnit})`] : [],
    ],
    noise.map(({ fromKm, toKm, paths, residual, scale }) => [
      `${short(fromKm)} to ${short(toKm)}`,
      paths,
      short(residual),
      ...scale ? [withInterval(scale, Math.max(0, 2 - Math.floor(Math.log10(scale.median))))] : [],
    ]),
  );
}

function short(value: number): number {
  return value >= 100 ? Math.round(value) : Number(value.toPrecision(3));
}
