/** SAC files as an inversion's data. */
import { normalize } from "node:path";
import { InputError } from "../../errors.ts";
import type { Sources } from "../../formats/observations/run-file.ts";
import { readSacFiles } from "../../formats/waveforms/sac-files.ts";
import { readStationTraces } from "../../formats/waveforms/sac-station.ts";
import { parseRayParameter } from "../../forward/ray-parameter.ts";
import type { RfConvention } from "../../observations/rf-convention.ts";
import { BIN_WINDOW, binTraces } from "../../observations/rf/bins.ts";
import { filterStation } from "../../observations/rf/filter-station.ts";
import { gather } from "../../observations/rf/gather.ts";
import { timesOf } from "../../observations/rf/series.ts";
import { stackTraces } from "../../observations/rf/stack.ts";
import { Random } from "../../numerics/random.ts";
import type { ReceiverFunction } from "../../observations/station-data.ts";

/** What `invert --rf` makes of one SAC file: a stack of one, at its own ray parameter. Undefined if it is not SAC. */
export async function readSacTrace(
  file: string,
  { rayParameter, gaussian, amplitude, errorFloor }: RfConvention & { errorFloor?: number },
  warnings: string[],
): Promise<ReceiverFunction | undefined> {
  if ((await readSacFiles([file], []))[0]?.name !== normalize(file)) return undefined;
  const table = { gaussian, amplitude, ray_parameter: rayParameter, min_fit: 0, error_floor: errorFloor };
  try {
    return (await readSacSource(file, table, warnings, true))[0];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.message.replace("--convention, or --amplitude", "--rf-amplitude"));
  }
}

/** A run file's `sac` source: what `rf stack` or `rf bins` would write for a station's folder. */
export async function readSacSource(
  folder: string,
  table: Partial<Sources["sac"]>,
  warnings: string[],
  keepRayParameter: boolean = false,
): Promise<ReceiverFunction[]> {
  const { convention, amplitude, gaussian, ray_parameter, min_fit, bins, window, errors, error_floor = 0 } =
    table;
  const rayParameter = ray_parameter === undefined ? undefined : parseRayParameter(ray_parameter);
  const own: string[] = [];
  const options = { convention, amplitude, gaussian, rayParameter, minFit: min_fit };
  const { good, rejected } = await readStationTraces([folder], options, own);
  const filter = table.resonance ? filterStation(good, {}, own) : undefined, traces = filter?.traces ?? good;
  const reference = keepRayParameter ? traces[0]!.rayParameter : undefined;
  const stack = bins === undefined
    ? stackTraces(traces, { window, errors, reference }, rejected, own)
    : undefined;
  const { bins: curves, noise } = stack
    ? { bins: [stack.curve], noise: stack.noise }
    : binTraces(gather(traces, window ?? BIN_WINDOW, rejected), bins, new Random(1, "bins"));
  const used = curves.reduce((sum, { count }) => sum + count, 0);
  const unused = rejected.filter(({ reason }) => !reason.includes("transverse")).length;
  if (unused > 0) own.push(`${used} traces are used and ${unused} files left out; \`rf qc\` says why.`);
  warnings.push(...own.map((warning) => `${folder}: ${warning}`));
  // Rounding keeps a problem the same from one machine to the next.
  const rounded = (value: number): number => Number(value.toFixed(6));
  return curves.map((curve) => ({
    x: timesOf(curve),
    value: Array.from(curve.values, rounded),
    sd: Array.from(curve.sd, (sd) => Math.max(error_floor, rounded(sd))),
    rayParameter: rounded(curve.rayParameter),
    gaussian: curve.gaussian,
    ...noise && { noise: { decay: rounded(noise.decay), frequency: rounded(noise.frequency) } },
    ...filter && { resonance: { r0: rounded(filter.resonance.r0), delay: rounded(filter.resonance.delay) } },
  }));
}
