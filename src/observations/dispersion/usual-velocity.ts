/** What the Earth's phase velocities usually are. It only chooses between whole cycles, and never moves a value. */
import type { Wave } from "./settings.ts";

/** Period, Rayleigh and Love velocity in round figures for continents, and the spread as a share. */
// deno-fmt-ignore
const USUAL = [
  [1, 2.3, 2.4, 0.8], [5, 3, 3.3, 0.2], [10, 3.2, 3.5, 0.1], [20, 3.55, 3.85, 0.065], [30, 3.75, 4.08, 0.05],
  [40, 3.86, 4.25, 0.04], [60, 3.96, 4.42, 0.035], [100, 4.1, 4.6, 0.03], [200, 4.6, 4.95, 0.03],
] as const;

export function usualVelocity(wave: Wave, period: number): { velocity: number; spread: number } {
  const next = Math.max(1, USUAL.findLastIndex(([at]) => at < period) + 1);
  const b = USUAL[Math.min(next, USUAL.length - 1)]!, a = USUAL[next - 1]!;
  const share = a === b ? 0 : Math.max(0, Math.log(period / a[0]) / Math.log(b[0] / a[0]));
  const mix = (column: 1 | 2 | 3): number => a[column] + share * (b[column] - a[column]);
  return { velocity: mix(wave === "love" ? 2 : 1), spread: mix(3) };
}
