import { type Command, InvalidArgumentError, Option } from "commander";
import { max } from "d3-array";
import { InputError } from "../../errors.ts";
import { sectionPanel } from "../../figures/rf-panels.ts";
import type { RfFigure } from "../../figures/rf-svg.ts";
import type { TimeOfP } from "../../formats/waveforms/sac-arrivals.ts";
import { type EventResult, RECORD_WINDOW } from "../../formats/waveforms/sac-events.ts";
import { distanceOf, MARKERS } from "../../formats/waveforms/sac-header.ts";
import { DEFAULT_SPIKES } from "../../observations/rf/deconvolve.ts";
import { noTraces } from "../../observations/rf/quality.ts";
import { timesOf } from "../../observations/rf/series.ts";
import { TELESEISMIC_DEGREES, USUAL_DEGREES } from "../../observations/rf/travel-time.ts";
import type { RecordOptions } from "../../workflows/rf/deconvolve-records.ts";
import { countsText } from "../shell/counts-text.ts";
import { textTable } from "../shell/text-table.ts";
import { between, rayParameterFlag, windowOption, withWriting, type WriteFlags } from "./flags.ts";
import { sacFile } from "./results.ts";
import { addStep, type Outcome } from "./step.ts";

export function addDeconvolveStep(parent: Command): void {
  withWriting(
    addStep(
      parent,
      "deconvolve",
      "Receiver functions from three-component records of P waves.",
      run,
      "SAC files or folders of them; with --events, also miniSEED, SEED or an SDS archive.",
    ),
  )
    .option("--events <file>", "Cut these earthquakes from the records: QuakeML or a table.")
    .option("--stations <file>", "Where the stations are, if neither the responses nor SAC headers say.")
    .option(
      "--responses <path>",
      "StationXML, RESP or SAC poles and zeros, or a folder of them. May be repeated.",
      (path: string, earlier: string[] = []) => [...earlier, path],
    )
    .option("--distance <from,to>", `The events to use, in degrees. Default: ${USUAL_DEGREES}.`, distanceFlag)
    .option("--min-magnitude <m>", "The smallest event to use.", between(0, 10))
    .option("--channels <pattern>", "Such as BH? or 00.BH?. Default: each station's best sensor.")
    .option("--gaussian <a>", "The width of the low-pass filter.", between(0.1, 20), 2.5)
    .addOption(windowOption("The part of the records to use", RECORD_WINDOW))
    .option("--max-spikes <n>", `The most iterations. Default: ${DEFAULT_SPIKES}.`, between(1, 10_000, true))
    .option("--ray-parameter <p>", "In place of the headers'.", rayParameterFlag)
    .option("--divide-by-scale", "Correct counts by the gain in each header's scale.")
    .option(
      "--p-at <when>",
      "Where P is: a, t0 to t9, origin (predicted from it), or a time in the files.",
      timeFlag,
    )
    .addOption(
      new Option("--vertical <way>", "Which way is positive, whatever cmpinc holds.").choices(["up", "down"]),
    );
}

function timeFlag(text: string): TimeOfP {
  const named = ([...MARKERS, "origin"] as const).find((name) => name === text.toLowerCase());
  if (named || text.trim() && Number.isFinite(Number(text))) return named ?? Number(text);
  throw new InvalidArgumentError("Give a, t0 to t9, origin, or a number of seconds.");
}

function distanceFlag(text: string): number[] {
  const ends = text.split(/[,:]/).map(between(...TELESEISMIC_DEGREES));
  if (ends.length === 2 && ends[0]! < ends[1]!) return ends;
  throw new InvalidArgumentError("Give a nearest and a farthest, such as 30,90.");
}

async function run(paths: string[], flags: RecordOptions & WriteFlags, warnings: string[]): Promise<Outcome> {
  const { deconvolveRecords } = await import("../../workflows/rf/deconvolve-records.ts");
  const { events, rejected, counts } = await deconvolveRecords(paths, flags, warnings);
  const tally = flags.events === undefined ? "" : `\n${countsText(counts)}`;
  if (events.length === 0) throw new InputError(noTraces(rejected).reason + tally);
  return {
    document: {
      gaussian: flags.gaussian,
      amplitude: "peak",
      events: events.map(({ id, radial, transverse, spikes }) => ({
        id,
        distance: distanceOf(radial.source.header) ?? null,
        backAzimuth: radial.backAzimuth,
        rayParameter: radial.rayParameter,
        fit: radial.fit,
        spikes,
        time: timesOf(radial),
        radial: [...radial.values],
        transverse: transverse ? [...transverse.values] : null,
      })),
      counts,
    },
    text: textTable(
      ["event", "baz", "s/km", "fit (%)", "spikes", "degrees"],
      events.map((
        { id, radial, spikes },
      ) => [
        id,
        radial.backAzimuth!.toFixed(1),
        radial.rayParameter.toFixed(4),
        radial.fit!.toFixed(1),
        spikes,
        distanceOf(radial.source.header)?.toFixed(1) ?? null,
      ]),
    ) + tally,
    files: events.flatMap(({ id, radial, transverse }) => [
      ...sacFile(radial, flags, `${id}.R.sac`),
      ...transverse ? sacFile(transverse, flags, `${id}.T.sac`, "transverse") : [],
    ]),
    rejected,
    figure: () =>
      events.length === 1 ? eventFigure(events[0]!) : {
        title: `${events.length} receiver functions`,
        panels: [sectionPanel("Radial", events.map(({ radial }) => radial), "backAzimuth")],
      },
  };
}

function eventFigure({ id, records, radial, transverse }: EventResult): RfFigure {
  const peak = max(records.vertical.values, Math.abs)!;
  const curves = (["radial", "transverse", "vertical"] as const).flatMap((label) => {
    const record = records[label];
    return record ? { ...record, label, values: record.values.map((value) => value / peak) } : [];
  });
  return {
    title: `${id}: ${radial.fit!.toFixed(1)}% fit`,
    panels: [
      { title: "Records, scaled to the vertical's peak", curves },
      {
        title: `Receiver functions, Gaussian ${radial.gaussian}`,
        curves: [
          { ...radial, label: "radial" },
          ...transverse ? [{ ...transverse, label: "transverse" }] : [],
        ],
      },
    ],
  };
}
