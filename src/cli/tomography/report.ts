import type { MapMethod } from "../../tomography/method.ts";
import { type MapReport, withInterval } from "../../tomography/summary.ts";
import type { PeriodReport } from "../../workflows/tomography/run.ts";
import { countsText } from "../shell/counts-text.ts";
import { textTable } from "../shell/text-table.ts";

const FEW_NODES = 50;
/** The rim of any network is crossed one way, so only a larger share is worth a warning. */
const MOSTLY = 0.8;

export function describeMap(method: MapMethod, report: PeriodReport): string {
  const { period, paths, nodes, step, counts } = report;
  const outliers = isOfRays(report) ? `, of which ${report.outliers} are outliers` : "";
  const lines = [
    `${period} s: ${paths} paths${outliers}; ${nodes} nodes, ${step} degrees apart`,
    ...method.describe(report),
  ];
  return [lines.join("\n"), ...isOfRays(report) ? [noiseTable(report)] : [], countsText(counts)].join("\n\n");
}

function isOfRays(report: PeriodReport): report is PeriodReport & MapReport {
  return "noise" in report;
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

export function mapWarnings(method: MapMethod, report: PeriodReport): string[] {
  const { period, nodes, step } = report, oneWay = isOfRays(report) ? report.oneWay : 0;
  return [
    nodes > 0 && nodes < FEW_NODES && `the map has only ${nodes} nodes. Give a --step below ${step} degrees.`,
    oneWay > MOSTLY &&
    `at ${
        Math.round(100 * oneWay)
      }% of the nodes that paths cross, they run nearly one way. The map there is the ` +
      "velocity in that direction, and its intervals leave out any anisotropy.",
    ...method.warnings(report),
  ].filter(Boolean).map((warning) => `${period} s: ${warning}`);
}

function short(value: number): number {
  return value >= 100 ? Math.round(value) : Number(value.toPrecision(3));
}
