import { BY_CHANCE } from "../../tomography/fast-axis.ts";
import type { MapMethod } from "../../tomography/method.ts";
import { FEWEST_PATHS } from "../../tomography/problem.ts";
import type { MapReport } from "../../tomography/summary.ts";
import type { PeriodReport } from "./run.ts";

const FEW_NODES = 50;
/** The rim of any network is crossed one way, so only a larger share is worth a warning. */
const MOSTLY = 0.8;

export function isOfRays(report: PeriodReport): report is PeriodReport & MapReport {
  return "noise" in report;
}

export function mapWarnings(method: MapMethod, report: PeriodReport): string[] {
  const { period, nodes, step, significantAnisotropy = 1 } = report,
    oneWay = isOfRays(report) ? report.oneWay : 0;
  return [
    nodes > 0 && nodes < FEW_NODES && `the map has only ${nodes} nodes. Give a --step below ${step} degrees.`,
    report.paths < FEWEST_PATHS &&
    `the map has only ${report.paths} paths, so it is little more than their mean.`,
    oneWay > MOSTLY &&
    `at ${
        Math.round(100 * oneWay)
      }% of the nodes that paths cross, they run nearly one way. The map there is the ` +
      "velocity in that direction, and its intervals leave out any anisotropy.",
    significantAnisotropy <= BY_CHANCE &&
    `the map has no anisotropy that the paths can tell from zero: ${
        Math.round(100 * significantAnisotropy)
      }% of nodes have a significant fast axis, ` +
      `and chance gives up to ${100 * BY_CHANCE}%.`,
    ...method.warnings(report),
  ].filter(Boolean).map((warning) => `${period} s: ${warning}`);
}
