import { LimitError } from "../errors.ts";
import { type Bounds, wrapLongitude } from "../geo/bounds.ts";
import { KM_PER_DEGREE, RADIANS } from "../geo/sphere.ts";

export interface Site {
  id: string;
  /** Degrees east, in -180..180. */
  lon: number;
  lat: number;
  elevationM?: number;
}

const MAX_NODES = 200_000;

/** Rows `spacingKm` apart, with nodes as far apart along each, centred in the bounds and named as `39.12N_105.40W`. */
export function gridNodes([west, south, east, north]: Bounds, spacingKm: number): Site[] {
  if (east < west) east += 360;
  const step = spacingKm / KM_PER_DEGREE;
  if ((1 + (north - south) / step) * (1 + (east - west) / step) > MAX_NODES) {
    throw new LimitError(`a spacing of ${spacingKm} km gives more than ${MAX_NODES} nodes in these bounds`);
  }
  const digits = Math.max(2, Math.ceil(-Math.log10(step)) + 1);
  const rounded = (degrees: number): number => Number(degrees.toFixed(digits));
  const name = (degrees: number, [plus, minus]: string): string =>
    Math.abs(degrees).toFixed(digits) + (degrees < 0 ? minus : plus);
  return centred(south, north, step).map(rounded).flatMap((lat) => {
    const along = step / Math.max(1e-9, Math.cos(lat * RADIANS));
    // A row that circles the globe must not meet itself.
    return centred(west, Math.min(east, Math.max(west, west + 360 - along)), along).map((degrees) => {
      const lon = rounded(wrapLongitude(degrees));
      return { id: `${name(lat, "NS")}_${name(lon, "EW")}`, lon, lat };
    });
  });
}

function centred(from: number, to: number, step: number): number[] {
  const gaps = Math.floor((to - from) / step + 1e-9);
  return Array.from({ length: gaps + 1 }, (_, i) => (from + to) / 2 + (i - gaps / 2) * step);
}
