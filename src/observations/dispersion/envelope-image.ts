import type { Series } from "../rf/series.ts";
import { FILTER_BANK } from "./filter-bank.ts";
import { bandAt } from "./plain-filter-bank.ts";
import type { Settings } from "./settings.ts";
import { waveTrain } from "./wave-train.ts";

export interface EnvelopeImage {
  periods: [number, number];
  velocities: [number, number];
  columns: number;
  /** By rows from the fastest velocity. Each period's highest is 1, and what the record does not reach is NaN. */
  values: Float32Array;
}

const COLUMNS = 280, ROWS = 200;

/** The first pass's envelopes against the filter's period and the group velocity, or the reason why there are none. */
export function envelopeImage(record: Series, km: number, settings: Settings): EnvelopeImage | string {
  const train = waveTrain(record, km, settings);
  if (typeof train === "string") return train;
  const { spectrum, filters, span, start, earliest, latest } = train,
    [slowest, fastest] = settings.velocities;
  const shortest = span / filters.at(-1)!.centre;
  const longest = Math.min(
    span / filters[0]!.centre,
    Math.max(1.25 * settings.periods.at(-1)!, 2 * shortest),
  );
  const filtered = FILTER_BANK(spectrum), values = new Float32Array(COLUMNS * ROWS);
  for (let column = 0; column < COLUMNS; column++) {
    const period = shortest + (longest - shortest) * (column + 0.5) / COLUMNS;
    const band = bandAt(span / period, filters[0]!.alpha, spectrum.re.length), { power } = filtered(band);
    const heights = Array.from({ length: ROWS }, (_, row) => {
      const time = km / (fastest - (fastest - slowest) * (row + 0.5) / ROWS);
      const at = (time - start) / span * band.size, j = Math.floor(at);
      return time < earliest || time > latest
        ? NaN
        : Math.sqrt(power[j]! + (at - j) * (power[j + 1]! - power[j]!));
    });
    const peak = Math.max(...heights.filter(Number.isFinite));
    heights.forEach((height, row) => values[row * COLUMNS + column] = height / peak);
  }
  return { periods: [shortest, longest], velocities: [slowest, fastest], columns: COLUMNS, values };
}
