/** A station's profile with every draw's Moho moved to one depth, and depth counted from there. */
import { drawCurve, valueAt } from "./curve.ts";
import type { Posterior, Profile } from "./posterior.ts";
import { profileColumn } from "./profile-column.ts";
import { foundDepth, givenSurface, meanOf, type Picker } from "./quantity.ts";
import { SampleSummary } from "./sample-summary.ts";

/** Within this distance of the Moho a draw is moved whole, so that it reads as `moho-1` and `moho+1` do. */
export const RIGID_KM = 1;
/** Beyond it, the move dies away by this much a kilometre. Below 1, so that no depth changes side or order. */
const RELEASE = 0.5;

/**
 * The profile at offsets from the station's median Moho. A draw is moved no more than it takes to keep its crust above
 * and its mantle below, so a basin or a mid-crustal step stays at its own depth. Without draws nothing can be moved.
 */
export function profileAboutMoho(
  station: Posterior,
  variable: string,
  offsetsKm: readonly number[],
  picker?: Picker,
): Profile {
  const profile = station.profiles[variable]!, levels = offsetsKm.length;
  const moho = (picker ? foundDepth(picker.variable, picker.pick.depthKm, true) : givenSurface("moho"))(
    station,
  );
  if (profile.kind === "moments") {
    const mohoKm = meanOf(moho);
    const { mean, sd } = profileColumn(profile, undefined, offsetsKm.map((km) => mohoKm + km));
    return { kind: "moments", depth: Float32Array.from(offsetsKm), mean, sd: profile.sd && sd };
  }
  const draws = profile.offsets.length - 1;
  const mohos = "values" in moho ? Float64Array.from(moho.values) : new Float64Array(draws).fill(moho.mean);
  const summary = new SampleSummary(draws, station.weights);
  const medianKm = summary.load(mohos) ? summary.quantile(0.5) : NaN;
  const [depth, value] = [new Float32Array(draws * levels), new Float32Array(draws * levels)];
  mohos.forEach((mohoKm, draw) => {
    const curve = drawCurve(profile, draw), apart = mohoKm - medianKm;
    depth.set(offsetsKm, draw * levels);
    offsetsKm.forEach((km, level) => {
      const released = Math.min(Math.abs(apart), RELEASE * Math.max(0, Math.abs(km) - RIGID_KM));
      value[draw * levels + level] = valueAt(curve, mohoKm + km - Math.sign(apart) * released);
    });
  });
  const offsets = Uint32Array.from({ length: draws + 1 }, (_, draw) => draw * levels);
  return { kind: "draws", offsets, depth, value };
}
