import { basename } from "node:path";
import type { Command } from "commander";
import { max } from "d3-array";
import { InputError } from "../../errors.ts";
import { componentOf } from "../../formats/waveforms/sac-components.ts";
import { readSacFiles } from "../../formats/waveforms/sac-files.ts";
import { backAzimuthOf, stationName } from "../../formats/waveforms/sac-header.ts";
import { describeSac, type TraceOptions } from "../../formats/waveforms/sac-traces.ts";
import { endOf, resample } from "../../observations/rf/series.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import { textTable } from "../shell/text-table.ts";
import { conventionOption } from "./flags.ts";
import { addStep, type Outcome } from "./step.ts";

export function addInspectStep(parent: Command): void {
  addStep(parent, "inspect", "What each SAC file holds, and whose conventions it follows.", run).addOption(
    conventionOption(),
  );
}

async function run(paths: string[], flags: TraceOptions): Promise<Outcome> {
  const rejected: Rejection[] = [];
  const files = await readSacFiles(paths, rejected);
  if (files.length === 0) {
    throw new InputError(rejected[0]?.reason ?? "it is empty", { file: rejected[0]?.name ?? paths[0] });
  }
  const found = files.map((file) => {
    const { name, header, values, byteOrder } = file, own = describeSac(file, flags.convention);
    const series = { start: header.b - (own.timeOfP ?? header.b), step: header.delta, values };
    const facts = {
      name,
      station: stationName(header) ?? null,
      component: componentOf(file) ?? null,
      convention: own.convention ?? null,
      amplitude: own.amplitude ?? null,
      gaussian: own.gaussian ?? null,
      rayParameter: own.rayParameter ?? null,
      backAzimuth: backAzimuthOf(header) ?? null,
      fit: own.fit ?? null,
      step: header.delta,
      start: series.start,
      end: endOf(series),
      byteOrder,
      header,
    };
    return { facts, series };
  });
  const rounded = (value: string | number | null) =>
    typeof value === "number" ? Number(value.toPrecision(4)) : value;
  const rows = found.map((
    { facts: { name, header: _, ...facts } },
  ) => [basename(name), ...Object.values(facts).map(rounded)]);
  const head = "file,station,component,program,unit,Gaussian,s/km,baz,fit,step,start,end,bytes".split(",");
  return {
    document: { files: found.map(({ facts }) => facts) },
    text: textTable(head, rows),
    rejected,
    figure: () => ({
      title: `${files.length} SAC files`,
      panels: [{
        title: "Each scaled to its own peak",
        yLabel: "File, in the order listed",
        traces: found.map(({ series }, i) => {
          const shown = resample(series, [Math.max(-10, series.start), Math.min(40, endOf(series))], 0.05);
          const peak = max(shown.values, Math.abs) || 1;
          return { ...shown, values: shown.values.map((value) => value / peak), position: i + 1 };
        }),
      }],
    }),
  };
}
