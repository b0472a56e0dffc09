import { FOURIER } from "../../numerics/fourier.ts";

/**
 * Gives each frequency of each window of `size` samples an amplitude of 1, as a vector over the components, and lays
 * the windows back half over each other. The correlation of two such days is the sum of their windows' coherences.
 * One window for the whole day would leave its loudest minute in charge of every phase.
 */
export function flattenWindows(traces: Float32Array[], size: number): void {
  const sine = new Float32Array(size).map((_, i) => Math.sin(Math.PI * (i + 0.5) / size));
  const sources = traces.map((trace) => trace.slice()), piece = new Float32Array(size);
  for (const trace of traces) trace.fill(0);
  for (let from = -size / 2; from < traces[0]!.length; from += size / 2) {
    const first = Math.max(0, -from), end = Math.min(size, traces[0]!.length - from);
    const spectra = sources.map((source) => {
      piece.fill(0);
      for (let i = first; i < end; i++) piece[i] = sine[i]! * source[from + i]!;
      return FOURIER.real(piece, size);
    });
    for (let k = 0; k <= size / 2; k++) {
      let power = 0;
      for (const { re, im } of spectra) power += re[k]! * re[k]! + im[k]! * im[k]!;
      const weight = power > 0 ? 1 / Math.sqrt(power) : 0;
      for (const { re, im } of spectra) re[k]! *= weight, im[k]! *= weight;
    }
    traces.forEach((trace, c) => {
      FOURIER.inverseReal(spectra[c]!, size, piece);
      for (let i = first; i < end; i++) trace[from + i]! += sine[i]! * piece[i]!;
    });
  }
}
