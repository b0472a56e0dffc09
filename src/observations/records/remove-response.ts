/** From counts to ground motion, by division in the spectrum within a band. */
import { fourierSize, PLAIN_FOURIER } from "../../numerics/plain-fourier.ts";
import { bandWeight, type Corners, tapered } from "../../numerics/taper.ts";
import { responseSpectrum } from "./evaluate-response.ts";
import type { Segment } from "./record.ts";
import type { InstrumentResponse, Motion } from "./response.ts";

export interface RemovalOptions {
  corners: Corners;
  /** Velocity unless given. */
  motion?: Motion;
  /** Gives the counts that this instrument would have recorded, in place of ground motion. */
  simulate?: InstrumentResponse;
  /** The samples have already lost their mean and been tapered. */
  isTapered?: boolean;
}

const TAPERED_SHARE = 0.05;

/** In metres and seconds. It works in double precision, since the division can raise rounding a millionfold. */
export function removeResponse(
  { start, rate, samples }: Segment,
  response: InstrumentResponse,
  { corners, motion, simulate, isTapered }: RemovalOptions,
): Segment {
  // Room for the longest period to ring, so that one end does not wrap onto the other.
  const padded = samples.length + Math.min(samples.length, 2 * rate / corners[0]);
  const size = fourierSize(Math.max(4, padded)), stepHz = rate / size;
  const { re, im } = PLAIN_FOURIER.real(isTapered ? samples : tapered(samples, TAPERED_SHARE), size);
  const count = Math.min(re.length, Math.ceil(corners[3] / stepHz));
  const own = responseSpectrum(response, stepHz, count, motion);
  const other = simulate && responseSpectrum(simulate, stepHz, count, motion);
  for (let i = 0; i < count; i++) {
    const a = own.re[i]!, b = own.im[i]!, c = other?.re[i] ?? 1, d = other?.im[i] ?? 0;
    const weight = bandWeight(i * stepHz, corners) / (a * a + b * b || Infinity);
    const x = weight * (c * a + d * b), y = weight * (d * a - c * b), real = re[i]!;
    re[i] = real * x - im[i]! * y;
    im[i] = real * y + im[i]! * x;
  }
  re.fill(0, count);
  im.fill(0, count);
  return { start, rate, samples: PLAIN_FOURIER.inverseReal({ re, im }, size).slice(0, samples.length) };
}
