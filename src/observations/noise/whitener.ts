/**
 * From a station's day of samples to its whitened spectra. In time and in frequency all its components are divided by
 * one weight, made from the length of their vector, so their ratios survive and no direction is favoured.
 */
import type { Spectrum } from "../../numerics/plain-fourier.ts";
import { bandWeight } from "../../numerics/taper.ts";
import { flattenWindows } from "./coherence.ts";
import type { Band, Vectors } from "./plain-vectors.ts";
import type { Recipe } from "./recipe.ts";
import { probeMedian, type Stretch } from "./screen.ts";
import { kernelVectors } from "./vectors.ts";

export interface ChannelDay {
  /** The window and both its margins. */
  samples: Float64Array;
  /** Seconds by which the first sample is later than it should be. */
  delay: number;
  /** From `filterFor`. */
  filter: Band;
}

export interface Whitened {
  /** For each component in turn, the band's real parts and then its imaginary parts. The next day overwrites them. */
  spectra: Float32Array;
  /** The median size of each component in the band, before it was normalised. */
  levels: number[];
}

/** Nanometres a second keep squares well within single precision. */
const NANOMETRES = 1e9;

/** The prefilter over a response, which is in counts for a metre a second from frequency 0 on. */
export function filterFor({ prefilter, firstBin, bins }: Recipe, response?: Spectrum): Band {
  const re = prefilter.slice(), im = new Float32Array(bins);
  for (let k = 0; response && k < bins; k++) {
    const a = response.re[firstBin + k]!, b = response.im[firstBin + k]!, power = a * a + b * b;
    const gain = power > 0 ? NANOMETRES * prefilter[k]! / power : 0;
    re[k] = gain * a, im[k] = -gain * b;
  }
  return { re, im };
}

/** It keeps its working arrays from one day to the next. */
export class Whitener {
  /** From frequency 0, with room for the band to pass Nyquist's. */
  readonly #whole: Band;
  /** A view of the whole. */
  readonly #band: Band;
  readonly #filter: Band;
  readonly #ground: Band[];
  readonly #traces: Float32Array[];
  readonly #scratch: Float32Array;
  readonly #weights: Float32Array;
  readonly #taper: Float32Array;
  readonly #earthquakes?: Float32Array;
  readonly #edge: Float32Array;
  readonly #spectra: Float32Array[];

  constructor(readonly recipe: Recipe, private readonly vectors: Vectors = kernelVectors(recipe.size)) {
    const { size, firstBin, bins, margin, taper, earthquakes } = recipe, { floats } = vectors;
    const complex = (length: number): Band => ({ re: floats(length), im: floats(length) });
    const copy = (values: Float32Array): Float32Array => {
      const own = floats(values.length);
      return own.set(values), own;
    };
    this.#whole = complex(size / 2 + 32);
    this.#band = partOf(this.#whole, firstBin, firstBin + bins);
    this.#filter = complex(bins);
    this.#ground = [0, 1, 2].map(() => complex(bins));
    this.#traces = [0, 1, 2].map(() => floats(size));
    this.#scratch = floats(size);
    this.#weights = floats(size);
    this.#taper = copy(taper);
    this.#earthquakes = earthquakes && copy(earthquakes);
    this.#edge = new Float32Array(margin).map((_, i) => bandWeight(i, [0, margin, Infinity, Infinity]));
    this.#spectra = [1, 2, 3].map((components) => new Float32Array(2 * bins * components));
  }

  /** Each row of `mix` makes a component from the channels. `muted` stretches count as silence on all of them. */
  whiten(channels: ChannelDay[], mix: number[][], muted: Stretch[]): Whitened {
    const { recipe, vectors } = this, { bins, size, margin, count, halfBins } = recipe;
    const ground = this.#ground.slice(0, mix.length), traces = this.#traces.slice(0, mix.length);
    const unit = this.#toGround(channels, mix, ground);
    ground.forEach((spectrum, c) => this.#toTime(spectrum, undefined, traces[c]!));
    const silent: Stretch[] = [...muted, [0, margin], [margin + count, size]];
    const levels = traces.map((trace) => unit * probeMedian(trace, recipe, muted, 0));
    this.#evenOut(ground, traces);

    const weights = this.#weights.subarray(0, bins).fill(0), spectra = this.#spectra[mix.length - 1]!;
    traces.forEach((trace, c) => {
      for (const [from, to] of silent) trace.fill(0, from, to);
      this.#toBand(trace);
      for (const part of PARTS) {
        ground[c]![part].set(this.#band[part]);
        vectors.addSquares(weights, this.#band[part]);
      }
    });
    if (halfBins === undefined) weights.fill(1);
    else vectors.toInverseMeanRoot(weights, halfBins);
    vectors.multiply(weights, weights, this.#taper);
    ground.flatMap(({ re, im }) => [re, im]).forEach((part, i) => {
      vectors.multiply(part, part, weights);
      spectra.set(part, i * bins);
    });
    return { spectra, levels };
  }

  /** Gives the unit of `ground`, which is chosen so that records in any unit fit single precision. */
  #toGround(channels: ChannelDay[], mix: number[][], ground: Band[]): number {
    const { recipe, vectors } = this,
      { firstBin, size, step } = recipe,
      trace = this.#scratch,
      edge = this.#edge;
    const unit = Math.max(...channels.map(({ samples }) => probeMedian(samples, recipe, [], 0))) || 1;
    for (const { re, im } of ground) re.fill(0), im.fill(0);
    channels.forEach(({ samples, delay, filter }, channel) => {
      const n = samples.length, turn = -2 * Math.PI * delay / (size * step);
      vectors.detrend(trace.fill(0, n).subarray(0, n), samples, 1 / unit);
      for (let i = 0; i < edge.length; i++) trace[i]! *= edge[i]!, trace[n - 1 - i]! *= edge[i]!;
      this.#toBand(trace);
      if (Math.abs(delay) > 1e-5 * step) shift(this.#band, turn * firstBin, turn);
      for (const part of PARTS) this.#filter[part].set(filter[part]);
      mix.forEach((row, c) =>
        row[channel] && vectors.addProduct(ground[c]!, this.#band, this.#filter, row[channel])
      );
    });
    return unit;
  }

  /** Makes every part of the day about as loud as every other. */
  #evenOut(ground: Band[], traces: Float32Array[]): void {
    const { vectors } = this, { count, margin, halfSamples, coherenceWindow } = this.recipe;
    const length = count + 2 * margin, spans = traces.map((trace) => trace.subarray(0, length));
    if (coherenceWindow) return flattenWindows(spans, coherenceWindow);
    const weights = this.#weights.subarray(0, length).fill(0), copy = this.#scratch;
    ground.forEach((spectrum, c) => {
      if (this.#earthquakes) this.#toTime(spectrum, this.#earthquakes, copy);
      vectors.addSquares(weights, this.#earthquakes ? copy : traces[c]!);
    });
    vectors.toInverseMeanRoot(weights, halfSamples);
    for (const span of spans) vectors.multiply(span, span, weights);
  }

  #toBand(samples: Float32Array): void {
    this.vectors.transform(samples, partOf(this.#whole, 0, samples.length / 2 + 1));
  }

  #toTime(spectrum: Band, gains: Float32Array | undefined, into: Float32Array): void {
    const { firstBin, bins } = this.recipe, end = into.length / 2 + 1;
    for (const part of PARTS) {
      this.#whole[part].fill(0, 0, firstBin).fill(0, firstBin + bins, end);
      if (gains) this.vectors.multiply(this.#band[part], spectrum[part], gains);
      else this.#band[part].set(spectrum[part]);
    }
    this.vectors.transformBack(into, partOf(this.#whole, 0, end));
  }
}

const PARTS = ["re", "im"] as const;

function partOf({ re, im }: Band, from: number, to: number): Band {
  return { re: re.subarray(from, to), im: im.subarray(from, to) };
}

/** Turns each frequency by `turn` radians more than the last. */
function shift({ re, im }: Band, first: number, turn: number): void {
  const stepCos = Math.cos(turn), stepSin = Math.sin(turn);
  for (let k = 0, cos = Math.cos(first), sin = Math.sin(first); k < re.length; k++) {
    const a = re[k]!, b = im[k]!, next = cos * stepCos - sin * stepSin;
    re[k] = a * cos - b * sin, im[k] = a * sin + b * cos;
    sin = cos * stepSin + sin * stepCos, cos = next;
  }
}
