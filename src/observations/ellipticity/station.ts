/** One station's H/V at one period, from its ratios with every other station (Shen 2014, section 5.2.4). */
import { mean, median, sum } from "d3-array";
import type { Tally } from "../tally.ts";
import type { Ratio } from "./pair.ts";

export interface Ellipticity {
  period: number;
  hv: number;
  sd: number;
  /** Each pair's own H/V. */
  pairs: number[];
  /** Soft sediment can turn the motion so, and so does a reversed sensor. */
  prograde: boolean;
}

/** The scatter of the logarithm among USArray pairs. It counts as two pairs, so one pair alone has an error. */
const USUAL_SCATTER = { sd: 0.13, pairs: 2 };
/** For what every pair shares and so none shows, such as the sensors' gains. */
const SHARED_ERROR = 0.02;
const OUTLIER_SDS = 3;
const FEWEST_TO_TRIM = 5;

/** A pair's two ratios come from the same noise, so they are averaged, and the pairs are what is counted. */
export function stationEllipticity(period: number, byPair: Ratio[][], tally: Tally): Ellipticity {
  const prograde = sum(byPair.flat(), ({ lead }) => Math.sign(lead)) < 0;
  const pairs = byPair.flatMap((ratios) => {
    const agreeing = ratios.filter(({ lead }) => lead < 0 === prograde);
    tally.drop("the motion turns against most of the station's", ratios.length - agreeing.length);
    return agreeing.length
      ? [{ log: mean(agreeing, ({ hv }) => Math.log(hv))!, ratios: agreeing.length }]
      : [];
  });
  const middle = median(pairs, ({ log }) => log)!;
  const spread = Math.max(USUAL_SCATTER.sd, 1.4826 * median(pairs, ({ log }) => Math.abs(log - middle))!);
  const logs = pairs.flatMap(({ log, ratios }) => {
    const isOutlier = pairs.length >= FEWEST_TO_TRIM && Math.abs(log - middle) > OUTLIER_SDS * spread;
    if (isOutlier) {
      tally.drop(`the pair is over ${OUTLIER_SDS} standard deviations from the station's others`, ratios);
    } else tally.keep(ratios);
    return isOutlier ? [] : [log];
  });
  // Noise does not bias the logarithm of an amplitude, as it does the amplitude.
  const centre = mean(logs)!, hv = Math.exp(centre);
  const variance = (sum(logs, (log) => (log - centre) ** 2) + USUAL_SCATTER.pairs * USUAL_SCATTER.sd ** 2) /
    (logs.length - 1 + USUAL_SCATTER.pairs);
  const sd = hv * Math.sqrt(variance / logs.length + SHARED_ERROR ** 2);
  return { period, hv, sd, pairs: logs.map(Math.exp), prograde };
}
