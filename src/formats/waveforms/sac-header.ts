/** What any program's SAC header says of the station and the event. */
import { WGS84_FLATTENING } from "../../geo/ellipsoid.ts";
import { angleBetween, KM_PER_DEGREE, RADIANS, unitVector, type Vector } from "../../geo/sphere.ts";
import type { SacHeader } from "./sac.ts";

export const MARKERS = ["a", "t0", "t1", "t2", "t3", "t4", "t5", "t6", "t7", "t8", "t9"] as const;
export const DEEPEST_EVENT_KM = 800;

/** Some programs write 0, and not -12345, in the fields that they do not use. */
export function withoutUnsetZeros(header: SacHeader): SacHeader {
  const isFilled = MARKERS.filter((name) => header[name] === 0 && !header[`k${name}`]).length > 5;
  const kept = { ...header };
  const drop = (...names: (keyof SacHeader)[]): void => {
    if (names.every((name) => header[name] === 0)) { for (const name of names) delete kept[name]; }
  };
  for (const name of ["nzyear", "scale", "gcarc", "dist"] as const) drop(name);
  drop("stla", "stlo", "evla", "evlo");
  if (header.b >= 0 && !header.ka) drop("a");
  if (isFilled) {
    for (const name of MARKERS) if (!header[`k${name}`]) drop(name);
    drop("stla", "stlo");
    drop("evla", "evlo");
    for (const name of ["stel", "evdp", "mag", "az", "cmpinc"] as const) drop(name);
    if (distanceOf(kept) === undefined) { for (const name of ["baz", "o"] as const) drop(name); }
  }
  // A back-azimuth of 0 that is true comes out of the positions again.
  if (backAzimuthOf({ ...kept, baz: undefined }) !== undefined) drop("baz");
  return kept;
}

export function stationName({ knetwk, kstnm }: SacHeader): string | undefined {
  return kstnm && (knetwk ? `${knetwk}.${kstnm}` : kstnm);
}

/** `baz`, or failing that the bearing of the event on a sphere. */
export function backAzimuthOf({ baz, stla, stlo, evla, evlo }: SacHeader): number | undefined {
  const [here, there, east] = [stla! * RADIANS, evla! * RADIANS, (evlo! - stlo!) * RADIANS];
  const degrees = baz ?? Math.atan2(
        Math.sin(east) * Math.cos(there),
        Math.cos(here) * Math.sin(there) - Math.sin(here) * Math.cos(there) * Math.cos(east),
      ) / RADIANS;
  return Number.isNaN(degrees) ? undefined : degrees < 0 ? degrees % 360 + 360 : degrees % 360;
}

/** In degrees: `gcarc`, or from the positions at geocentric latitudes as SAC has it, or from `dist`. */
export function distanceOf({ gcarc, stla, stlo, evla, evlo, dist }: SacHeader): number | undefined {
  const place = (lon: number, lat: number): Vector =>
    unitVector(lon, Math.atan((1 - WGS84_FLATTENING) ** 2 * Math.tan(lat * RADIANS)) / RADIANS);
  return [gcarc, angleBetween(place(stlo!, stla!), place(evlo!, evla!)) / RADIANS, dist! / KM_PER_DEGREE]
    .find((degrees) => degrees! > 0);
}

/** `evdp` is in kilometres or in metres, and its size tells which. */
export function eventDepthKm({ evdp }: SacHeader): number | undefined {
  const km = evdp! > DEEPEST_EVENT_KM ? evdp! / 1000 : evdp!;
  return km <= DEEPEST_EVENT_KM ? Math.max(0, km) : undefined;
}

/** Seconds since 1970, or 0 if the header gives no date. */
export function referenceTime(
  { nzyear, nzjday = 1, nzhour = 0, nzmin = 0, nzsec = 0, nzmsec = 0 }: SacHeader,
): number {
  return Date.UTC(nzyear!, 0, nzjday, nzhour, nzmin, nzsec, nzmsec) / 1000 || 0;
}

/** The fields that `referenceTime` reads, to the millisecond. */
export function dateFields(time: number): Partial<SacHeader> {
  const date = new Date(Math.round(1000 * time)), nzyear = date.getUTCFullYear();
  return {
    nzyear,
    nzjday: Math.floor((date.getTime() - Date.UTC(nzyear, 0, 0)) / 86_400_000),
    nzhour: date.getUTCHours(),
    nzmin: date.getUTCMinutes(),
    nzsec: date.getUTCSeconds(),
    nzmsec: date.getUTCMilliseconds(),
  };
}
