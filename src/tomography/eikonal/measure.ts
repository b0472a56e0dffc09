/** The slowness and direction of each source's wave at one place. */
import { unitVector, type Vector } from "../../geo/sphere.ts";
import { Tally } from "../../observations/tally.ts";
import type { ArrayFields } from "./fields.ts";
import { LocalFit, STEADY } from "./local-fit.ts";
import { bearing, type Neighbours } from "./neighbours.ts";
import type { CheckedField } from "./screen.ts";

export interface Measurement {
  /** In s/km. */
  slowness: number;
  variance: number;
  /** The unit vector along which the wave travels. */
  east: number;
  north: number;
  /** Of the fit that gave it. */
  radiusKm: number;
  /** The standard deviation of `slowness` for a unit one in the stations' log amplitudes. */
  perGain: number;
}

const GRADIENT_STATIONS = 10;
/** Nearer to the source than this many wavelengths, a wave is not yet a ray (Lin et al. 2009). */
const NEAR_FIELD = 2;
const MOST_LEVERAGE = 150;
/** In periods. A surface that fits worse than this spans a step, such as the edge of a patch of slipped cycles. */
const TORN = 0.08;
/** The cosine of the most that a wave may turn from the great circle: 45 degrees. */
const ON_COURSE = Math.SQRT1_2;
/** The largest share of the squared slowness that the amplitude term may be. */
const MOST_CORRECTION = 0.5;

export class Gauge {
  /** It counts only what is dropped here, and only where a source's stations surround the place. */
  readonly tally: Tally = new Tally("measurements at nodes");
  readonly #vectors: Vector[];
  readonly #times: LocalFit;
  readonly #amplitudes: LocalFit;

  constructor(readonly array: ArrayFields, readonly fields: readonly CheckedField[], leastRadiusKm: number) {
    this.#vectors = fields.map(({ field: { source } }) => unitVector(source.lon, source.lat));
    // A Laplacian needs more stations than a gradient, and the two must be smoothed alike to cancel.
    const stations = fields[0]?.amplitudes ? STEADY.stations : GRADIENT_STATIONS;
    this.#times = new LocalFit({ ...STEADY, stations, leastRadiusKm });
    // The Laplacian is what is wanted of this one, so it is hardly damped.
    this.#amplitudes = new LocalFit({ ...STEADY, leastRadiusKm, damping: 0.0005 });
  }

  measure(neighbours: Neighbours): Measurement[] {
    const found: Measurement[] = [];
    for (let i = 0; i < this.fields.length; i++) {
      const { field, times } = this.fields[i]!;
      if (!this.#times.fit(neighbours, times.kept, field.variances)) continue;
      const result = this.#read(neighbours, i);
      if (typeof result === "string") this.tally.drop(result);
      else found.push(result);
    }
    return found;
  }

  /** The eikonal equation: slowness is the size of the gradient of time. Gives a reason if there is none to trust. */
  #read(neighbours: Neighbours, source: number): Measurement | string {
    const { field, times, amplitudes } = this.fields[source]!, fit = this.#times, { radiusKm } = fit;
    const back = bearing(neighbours.frame, this.#vectors[source]!);
    if (back.km < Math.max(NEAR_FIELD * this.array.wavelengthKm, radiusKm / 2)) {
      return "the node is too near the source";
    }
    if (fit.leverage > MOST_LEVERAGE) return "the stations are too few, or in a line";
    if (fit.misfit > TORN * this.array.period) return "no smooth surface fits the times";
    const x = fit.east - field.slowness * back.east, y = fit.north - field.slowness * back.north;
    const size = Math.sqrt(x * x + y * y), east = x / size, north = y / size;
    const along = fit.variance(0, east, north, 0), across = fit.variance(0, north, -east, 0);
    if (!(-east * back.east - north * back.north > ON_COURSE)) return "the wave is far off its course";
    // Noise across the gradient can only lengthen it.
    const noise = times.noise ** 2, slowness = size - noise * across / (2 * size);
    const measurement = { slowness, variance: noise * along, east, north, radiusKm, perGain: 0 };
    return amplitudes ? this.#correct(measurement, neighbours, source) : measurement;
  }

  /** The Helmholtz equation: 1/c² = |∇τ|² − ∇²A / (A ω²), where ∇²A / A = ∇² ln A + |∇ ln A|². */
  #correct(apparent: Measurement, neighbours: Neighbours, source: number): Measurement | string {
    const { kept, noise } = this.fields[source]!.amplitudes!, fit = this.#amplitudes;
    if (!fit.fit(neighbours, kept)) return "too few stations have an amplitude";
    const perOmega2 = (this.array.period / (2 * Math.PI)) ** 2, squared = apparent.slowness ** 2;
    const term = (fit.laplacian + fit.east ** 2 + fit.north ** 2) * perOmega2;
    if (Math.abs(term) > MOST_CORRECTION * squared) return "the amplitude term is too large";
    const slowness = Math.sqrt(squared - term);
    const perGain = Math.sqrt(fit.variance(0, 2 * fit.east, 2 * fit.north, 1)) * perOmega2 / (2 * slowness);
    return { ...apparent, slowness, perGain, variance: apparent.variance + (noise * perGain) ** 2 };
  }
}
