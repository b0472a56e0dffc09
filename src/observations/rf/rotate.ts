/** Brings one event's components to the same times, and turns the horizontals to radial and transverse. */
import { max, min } from "d3-array";
import { InputError } from "../../errors.ts";
import { RADIANS } from "../../geo/sphere.ts";
import { tapered } from "../../numerics/taper.ts";
import { endOf, resample, type Series, type Window } from "./series.ts";

export interface Horizontal extends Series {
  /** Degrees clockwise from north. */
  azimuth: number;
}

export interface Rotated {
  vertical: Series;
  /** Positive away from the source. */
  radial: Series;
  /** 90 degrees clockwise from the radial. */
  transverse?: Series;
}

const TAPERED_SHARE = 0.05;

/** The window is cut to what all components cover. Each then loses its trend and is tapered, unless `asGiven`. */
export function alignAndRotate(
  up: Series,
  horizontals: Horizontal[],
  backAzimuth: number,
  [from, to]: Window,
  asGiven: boolean = false,
): Rotated {
  const all = [up, ...horizontals];
  const window: Window = [Math.max(from, max(all, ({ start }) => start)!), Math.min(to, min(all, endOf)!)];
  if (!(window[1] - window[0] >= 10)) {
    throw new InputError("the components share less than 10 s of the window");
  }
  if (all.some(({ step }) => Math.abs(step / up.step - 1) > 1e-3)) {
    throw new InputError("the components differ in sample rate");
  }
  // Times count from a sample of the vertical, so that only components that are offset from it are interpolated.
  const [vertical, first, second] = all.map((series) => {
    const cut = resample({ ...series, start: series.start - up.start }, [
      window[0] - up.start,
      window[1] - up.start,
    ], up.step);
    return {
      ...cut,
      start: cut.start + up.start,
      values: asGiven ? cut.values : tapered(cut.values, TAPERED_SHARE),
    };
  }) as [Series, Series, Series?];
  const [a, b] = horizontals.map(({ azimuth }) => (azimuth - backAzimuth - 180) * RADIANS) as [
    number,
    number,
  ];
  if (!second) {
    if (Math.abs(Math.cos(a)) < Math.cos(2 * RADIANS)) {
      throw new InputError("there is one horizontal, and it is not radial");
    }
    return {
      vertical,
      radial: { ...first, values: first.values.map((value) => value * Math.sign(Math.cos(a))) },
    };
  }
  const determinant = Math.sin(b - a);
  if (Math.abs(determinant) < 0.5) throw new InputError("the horizontals are nearly parallel; check cmpaz");
  const mix = (ofFirst: number, ofSecond: number): Series => ({
    ...first,
    values: first.values.map((value, i) => (ofFirst * value + ofSecond * second.values[i]!) / determinant),
  });
  return { vertical, radial: mix(Math.sin(b), -Math.sin(a)), transverse: mix(-Math.cos(b), Math.cos(a)) };
}
