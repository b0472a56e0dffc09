/** The Earth under the synthetic noise: a round rift, with a basin above thinned crust. */
import { range } from "d3-array";
import { type LayerRows, toLayers } from "../../forward/check-layers.ts";
import { createDispersionSolver } from "../../forward/dispersion.ts";
import type { Position } from "../../geo/bounds.ts";
import { geodesicKm } from "../../geo/ellipsoid.ts";
import { RADIANS } from "../../geo/sphere.ts";
import type { Random } from "../../numerics/random.ts";
import type { Site } from "../correlation.ts";

export const RIFT = {
  centre: [-100, 40] as Position,
  /** The standard deviation of its Gaussian shape. */
  widthKm: 90,
  /** Of Rayleigh waves, the same at every place and period: the velocity is c (1 + percent / 100 cos 2(ψ - fast)). */
  anisotropy: { percent: 1.5, fastAzimuth: 60 },
} as const;

/** What the layers under one place predict, at each period. */
export type Curves = Record<"rayleigh" | "love" | "hv", Float64Array>;

/** 1 at the rift's centre, and 0 far from it. */
export function riftShare(km: number): number {
  return Math.exp(-0.5 * (km / RIFT.widthKm) ** 2);
}

export function shareAt({ lon, lat }: Pick<Site, "lon" | "lat">): number {
  return riftShare(geodesicKm(RIFT.centre, [lon, lat]));
}

export function riftSurfaces(share: number): { sedimentKm: number; mohoKm: number } {
  return { sedimentKm: 0.4 + 1.6 * share, mohoKm: 40 - 10 * share };
}

function riftLayers(share: number): LayerRows {
  const { sedimentKm, mohoKm } = riftSurfaces(share), third = (mohoKm - sedimentKm) / 3;
  return [
    [sedimentKm, 3.85, 2.2, 2.37],
    [third, 5.95, 3.4, 2.71],
    [third, 6.3, 3.6, 2.78],
    [third, 6.65, 3.8, 2.87],
    [0, 7.79, 4.45, 3.34],
  ];
}

/** In a spherical Earth without attenuation. */
export function riftCurves(share: number, periods: readonly number[]): Curves {
  const [rayleigh, love] = (["rayleigh", "love"] as const).map((wave) => {
    const solver = createDispersionSolver({ wave, periods, spherical: true, hv: wave === "rayleigh" }, 1e-9);
    solver.solve(toLayers(riftLayers(share)));
    return solver;
  });
  return { rayleigh: rayleigh!.phase.slice(), love: love!.phase.slice(), hv: rayleigh!.hv.slice() };
}

/** A square grid over the rift, with each station moved by up to a fifth of the spacing. SY is the FDSN's synthetic network. */
export function riftStations(count: number, spacingKm: number, random: Random): Site[] {
  const columns = Math.ceil(Math.sqrt(count)), rows = Math.ceil(count / columns), [lon, lat] = RIFT.centre;
  const degrees = (index: number, of: number): number =>
    (index - (of - 1) / 2 + random.uniform(-0.2, 0.2)) * spacingKm / 111;
  return range(count).map((i) => {
    const column = i % columns, row = Math.floor(i / columns);
    return {
      id: `SY.${String.fromCharCode(65 + row)}${String(column + 1).padStart(2, "0")}`,
      lon: Number((lon + degrees(column, columns) / Math.cos(lat * RADIANS)).toFixed(4)),
      lat: Number((lat - degrees(row, rows)).toFixed(4)),
    };
  });
}
