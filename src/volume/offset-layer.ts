import { RIGID_KM } from "../posterior/about-moho.ts";
import type { Posterior, Profile } from "../posterior/posterior.ts";
import { profileColumn, profileMeans } from "../posterior/profile-column.ts";
import { Estimator } from "./estimator.ts";
import { fitVariograms } from "./fit-variogram.ts";
import type { Interpolator } from "./interpolator.ts";
import type { Layer } from "./layer.ts";
import type { Network } from "./network.ts";
import { SiteValues } from "./site-values.ts";
import { predictionOf } from "./surface-layer.ts";
import { blendsAt } from "./variogram.ts";

/** The offset of the crust's last level. The Moho itself belongs to the mantle. */
export const CRUST_BASE_KM = -0.001;
const DISTANCES_KM = [0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20, 23, 26, 30];
/** Kilometres below the Moho, ascending. */
export const OFFSETS_KM: readonly number[] = [
  ...DISTANCES_KM.map((km) => -km).reverse(),
  CRUST_BASE_KM,
  0,
  ...DISTANCES_KM,
];

/** Interpolates at each of `OFFSETS_KM`, the crust with the weights of the map `moho-1` and the mantle of `moho+1`. */
export function offsetLayer(
  network: Network,
  interpolator: Interpolator,
  profileOf: (station: Posterior, offsetsKm: readonly number[]) => Profile,
): Pick<Layer, "predict"> {
  const valuesAt = (offsets: readonly number[]): SiteValues =>
    new SiteValues(network, {
      means: (station) => profileMeans(profileOf(station, offsets), station.weights, offsets),
      column: (station) => profileColumn(profileOf(station, offsets), station.weights, offsets),
    });
  const sides = [-RIGID_KM, RIGID_KM];
  const [crust, mantle] = fitVariograms(network, sides.map((km) => [km]), valuesAt(sides).means);
  const blends = blendsAt([{ ...crust!, depthKm: CRUST_BASE_KM }, { ...mantle!, depthKm: 0 }], OFFSETS_KM);
  const estimator = new Estimator(network, valuesAt(OFFSETS_KM), blends, interpolator);
  return {
    predict(lon, lat, aim) {
      const around = estimator.around(lon, lat);
      return around && predictionOf(estimator.estimate(around, aim));
    },
  };
}
