/** Results as files and as JSON. */
import { basename, join } from "node:path";
import { traceToSac } from "../../formats/waveforms/sac-conventions.ts";
import type { SacTrace } from "../../formats/waveforms/sac-traces.ts";
import { writeSac } from "../../formats/waveforms/sac.ts";
import type { Noise } from "../../observations/rf/noise.ts";
import type { Resonance } from "../../observations/rf/resonance.ts";
import { timesOf } from "../../observations/rf/series.ts";
import type { Curve } from "../../observations/rf/trace.ts";
import type { WriteFlags } from "./flags.ts";

export interface CurveNotes {
  station?: string;
  harmonics?: number;
  /** What the third column is. */
  errors: string;
  noise?: Noise;
  /** The filter that the values have been through. */
  resonance?: Resonance;
}

const short = (value: number): number => Number(value.toPrecision(5));

/** In the form that `invert --rf` reads. */
export function curveText(
  curve: Curve,
  { station, harmonics, errors, noise, resonance }: CurveNotes,
): string {
  const comments = Object.entries({
    ray_parameter: short(curve.rayParameter),
    gaussian: short(curve.gaussian),
    amplitude: "peak",
    station,
    traces: curve.count,
    harmonics,
    errors,
    noise_decay: noise && short(noise.decay),
    noise_frequency: noise && short(noise.frequency),
    resonance_r0: resonance && short(resonance.r0),
    resonance_delay: resonance && short(resonance.delay),
  }).flatMap(([name, value]) => value === undefined ? [] : `# ${name}: ${value}`);
  const rows = timesOf(curve).map((time, t) =>
    `${time.toFixed(2)} ${curve.values[t]!.toFixed(6)} ${curve.sd[t]!.toFixed(6)}`
  );
  return [...comments, "# time value sd", ...rows, ""].join("\n");
}

export function curveDocument(curve: Curve): Record<string, unknown> {
  const { rayParameter, gaussian, count, values, sd } = curve;
  return {
    rayParameter,
    gaussian,
    amplitude: "peak",
    traces: count,
    time: timesOf(curve),
    value: [...values],
    sd: [...sd],
  };
}

export function noiseDocument(noise: Noise | undefined): Omit<Noise, "observed"> | null {
  return noise ? { sd: noise.sd, decay: noise.decay, frequency: noise.frequency } : null;
}

/** Nothing without `--out`. */
export function sacFile(
  trace: SacTrace,
  { out, writeAs, byteOrder }: WriteFlags,
  name: string = basename(trace.name).replace(/\.gz$/i, ""),
  component: "radial" | "transverse" = "radial",
): [string, Uint8Array][] {
  if (out === undefined) return [];
  return [[join(out, name), writeSac({ ...traceToSac(trace, component, trace.source, writeAs), byteOrder })]];
}
