/**
 * Judges a change of slowness in some pixels: `begin`, an `add` for each pixel, `weigh`, and perhaps `commit`.
 *
 * If every added pixel gains a further slowness x, the log posterior rises by
 * `gain + slope * x - precision * x^2 / 2`. `slopeBefore` is the slope without the trial's own changes.
 */
export abstract class Trial {
  // Fractions, so that V8 keeps the fields as doubles from the start.
  gain = 0.5;
  slope = 0.5;
  slopeBefore = 0.5;
  precision = 0.5;

  abstract begin(): void;
  abstract add(pixel: number, slownessChange: number): void;
  abstract weigh(): void;
  abstract commit(further: number): void;

  gainWith(further: number): number {
    return this.gain + further * (this.slope - 0.5 * this.precision * further);
  }
}
