import type { DepthDatum } from "./posterior.ts";

const MAGNITUDES = new Set(
  "vs vsv vsh vp vpv vph vs30 density vpvs sediment water_depth vs_narrowing moho_narrowing".split(" "),
);
const DEPTHS = new Set("moho basement lab z1.0 z2.5".split(" "));

/** Whether a quantity's interval must stop at zero, however wide its error. */
export function isNeverNegative(
  name: string,
  { units, depthDatum }: { units: Record<string, string>; depthDatum: DepthDatum },
): boolean {
  return units[name] !== "%" && (MAGNITUDES.has(name) || DEPTHS.has(name) && depthDatum === "surface");
}
