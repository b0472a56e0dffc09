import { join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../errors.ts";
import { readSacFiles } from "../../formats/waveforms/sac-files.ts";
import { radialTraces } from "../../formats/waveforms/sac-traces.ts";
import { BIN_WINDOW } from "../../observations/rf/bins.ts";
import { gather } from "../../observations/rf/gather.ts";
import { controlQuality, noTraces } from "../../observations/rf/quality.ts";
import type { Window } from "../../observations/rf/series.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import {
  CHAI_SMOOTHING,
  interpolateWavefield,
  type Smoothing,
  stationOf,
  weightAt,
} from "../../observations/rf/wavefield.ts";
import { textTable } from "../shell/text-table.ts";
import { between, type ReadFlags, windowOption, withReading } from "./flags.ts";
import { curveDocument, curveText } from "./results.ts";
import { addStep, type Outcome } from "./step.ts";

type Flags = ReadFlags & Smoothing & { lon: number; lat: number; window?: Window; out?: string };

export function addInterpolateStep(parent: Command): void {
  withReading(addStep(parent, "interpolate", "The smoothed wavefield of many stations, at any place.", run))
    .requiredOption("--lon <degrees>", "The place's longitude.", between(-180, 360))
    .requiredOption("--lat <degrees>", "The place's latitude.", between(-90, 90))
    .option(
      "--near-km <km>",
      "Stations within this have full weight.",
      between(0, 5000),
      CHAI_SMOOTHING.nearKm,
    )
    .option("--far-km <km>", "Stations beyond this have none.", between(0, 5000), CHAI_SMOOTHING.farKm)
    .addOption(windowOption("The result's span", BIN_WINDOW))
    .option("--out <folder>", "Where to write low.txt, middle.txt and high.txt, by ray parameter.");
}

async function run(paths: string[], flags: Flags, warnings: string[]): Promise<Outcome> {
  const { lon, lat, nearKm, farKm, out } = flags;
  if (nearKm > farKm) throw new InputError(`--near-km, ${nearKm}, must not exceed --far-km, ${farKm}`);
  const rejected: Rejection[] = [];
  const near = radialTraces(await readSacFiles(paths, rejected), flags, rejected, warnings).filter(
    (trace) => {
      if (trace.lon !== undefined && trace.lat !== undefined) return weightAt([lon, lat], trace, flags) > 0;
      rejected.push({ name: trace.name, reason: "it has no station position (stlo, stla)" });
      return false;
    },
  );
  if (near.length === 0) {
    throw new InputError(`no station with a position lies within ${farKm} km of ${lon}, ${lat}`);
  }
  const good = [...Map.groupBy(near, stationOf).values()].flatMap((traces) => {
    try {
      return controlQuality(traces, flags, rejected);
    } catch (error) {
      // The reasons are in `rejected`, and the other stations go on.
      if (error instanceof InputError) return [];
      throw error;
    }
  });
  if (good.length === 0) throw noTraces(rejected);
  const curves = interpolateWavefield(gather(good, flags.window ?? BIN_WINDOW, rejected), [lon, lat], flags);
  if (curves.some(({ stations }) => stations.length < 3)) {
    warnings.push(
      "Fewer than 3 stations are in reach, too few to show how the wavefield varies; the errors may be too small.",
    );
  }
  const notes = { errors: "spread between stations" };
  return {
    document: {
      ...{ lon, lat, nearKm, farKm },
      ranges: curves.map((curve) => ({
        range: curve.range,
        stations: curve.stations,
        ...curveDocument(curve),
      })),
    },
    text: textTable(
      ["range", "s/km", "stations", "traces"],
      curves.map((
        { range, rayParameter, stations, count },
      ) => [range, rayParameter.toFixed(4), stations.length, count]),
    ),
    files: out === undefined
      ? []
      : curves.map((curve) => [join(out, `${curve.range}.txt`), curveText(curve, notes)]),
    rejected,
    figure: () => ({
      title: `Wavefield at ${lon}, ${lat}, ± the spread between stations`,
      panels: curves.map((curve) => ({
        title: `${
          curve.rayParameter.toFixed(3)
        } s/km: ${curve.stations.length} stations, ${curve.count} traces`,
        curves: [curve],
      })),
    }),
  };
}
