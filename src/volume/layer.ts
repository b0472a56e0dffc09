import type { Mixture } from "../posterior/mixture.ts";
import type { Aim } from "./estimator.ts";

export interface Prediction {
  /** Loads an empty mixture with the distribution at one level, or leaves it empty where there is no data. */
  (level: number, mixture: Mixture): void;
  /** The Moho that it follows. */
  mohoKm?: number;
}

/** One variable or surface, interpolated from its stations to any place. */
export interface Layer {
  /** Null outside the coverage. */
  predict(lon: number, lat: number, aim: Aim): Prediction | null;
  /** Changes whenever a station that the prediction rests on does; 0 outside the coverage. */
  fingerprint(lon: number, lat: number): number;
}
