import { wrapLongitude } from "../../geo/bounds.ts";
import { Random } from "../../numerics/random.ts";
import { type Column, CRUST_KNOTS, MANTLE_DEPTHS_KM } from "./column.ts";
import { BASINS, CRUST, CRUSTAL_THICKNESS, DEEP_MANTLE, LID, sumOfFeatures } from "./features.ts";
import { type Field, roughField } from "./random-field.ts";

const SEED = 1909;

/** Vs at each knot, in km/s. */
const CRATON = { crust: [3.42, 3.6, 3.72, 3.84, 3.96], mantle: [4.6, 4.64, 4.66, 4.66, 4.64, 4.62] };
const MARGIN = { crust: [3.4, 3.58, 3.68, 3.78, 3.88], mantle: [4.54, 4.57, 4.55, 4.51, 4.48, 4.47] };
const WEST = { crust: [3.2, 3.42, 3.52, 3.62, 3.76], mantle: [4.3, 4.24, 4.19, 4.17, 4.19, 4.24] };

/** Structure reaches down to a third of the station spacing, so some of it is invisible to any interpolator. */
function roughness(name: string): Field {
  return roughField(new Random(SEED, name), 25, 1000);
}

const ROUGHNESS = {
  boundary: roughness("boundary"),
  sediment: roughness("sediment"),
  sedimentVs: roughness("sediment vs"),
  moho: roughness("moho"),
  crust: Array.from({ length: CRUST_KNOTS }, (_, i) => roughness(`crust ${i}`)),
  mantle: Array.from({ length: MANTLE_DEPTHS_KM.length + 1 }, (_, i) => roughness(`mantle ${i}`)),
};

/** The known Earth of the demo. It resembles the contiguous US, and is defined everywhere. */
export function syntheticEarth(longitude: number, lat: number): Column {
  const lon = wrapLongitude(longitude);
  const { west, margin } = provinces(lon, lat);
  const blend = (inCraton: number, inMargin: number, inWest: number): number =>
    inCraton + margin * (inMargin - inCraton) + west * (inWest - inCraton);
  const background = (part: "crust" | "mantle", i: number): number =>
    blend(CRATON[part][i]!, MARGIN[part][i]!, WEST[part][i]!);

  const sedimentKm = (0.3 + sumOfFeatures(BASINS, lon, lat)) * Math.exp(0.2 * ROUGHNESS.sediment(lon, lat));
  const sedimentFactor = Math.exp(0.06 * ROUGHNESS.sedimentVs(lon, lat));
  const compactedVs = 2.9 - 1.5 * Math.exp(-sedimentKm / 3);
  const crust = sumOfFeatures(CRUST, lon, lat);
  const lid = sumOfFeatures(LID, lon, lat);
  const deep = sumOfFeatures(DEEP_MANTLE, lon, lat);
  return {
    sedimentKm,
    mohoKm: blend(42, 34, 33) + sumOfFeatures(CRUSTAL_THICKNESS, lon, lat) + 1.6 * ROUGHNESS.moho(lon, lat),
    sedimentVs: [1.1 * sedimentFactor, compactedVs * sedimentFactor],
    crustVs: downColumn(ROUGHNESS.crust, lon, lat).map((rough, i) =>
      background("crust", i) + crust * (1 - 0.1 * i) + 0.05 * rough
    ),
    mantleVs: downColumn(ROUGHNESS.mantle, lon, lat).map((rough, i) => {
      const fraction = Math.min(1, i / 4);
      return background("mantle", i) + (1 - fraction) * lid + fraction * deep + 0.05 * rough;
    }),
  };
}

/** How far a place belongs to the tectonic west and to the Atlantic margin, from 0 to 1. The rest is craton. */
function provinces(lon: number, lat: number): { west: number; margin: number } {
  const step = (x: number): number => 0.5 + 0.5 * Math.tanh(x);
  const raggedLon = lon + 0.6 * ROUGHNESS.boundary(lon, lat);
  const rockyMountainFront = -103.5 - 10 * step((lat - 44.5) / 3.5);
  const fallLine = -84 + 1.05 * (Math.max(lat, 25) - 32);
  return { west: step((rockyMountainFront - raggedLon) / 1.6), margin: step((raggedLon - fallLine) / 2.5) };
}

/** Each knot inherits most of the one above, so that anomalies have a height. */
function downColumn(fields: Field[], lon: number, lat: number): number[] {
  let value = 0;
  return fields.map((field, i) => value = i === 0 ? field(lon, lat) : 0.8 * value + 0.6 * field(lon, lat));
}
