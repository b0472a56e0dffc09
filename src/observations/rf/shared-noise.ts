/** What all of a station's traces share, such as echoes within the crust. Resampling the traces cannot see it. */
import { mean, sum, variance } from "d3-array";
import type { Random } from "../../numerics/random.ts";
import { type Series, tabulate, valueAt, type Window } from "./series.ts";
import { stepFor, type Trace } from "./trace.ts";

/**
 * Draws noise like the traces' mean, once the arrivals that a model explains are muted: that mean itself, with a
 * random sign and a random circular shift. The part of its power that the traces' scatter accounts for is taken off.
 */
export function sharedNoise(
  traces: Trace[],
  window: Window,
  arrivals: (trace: Trace) => number[],
): (random: Random) => Series {
  const { gaussian } = traces[0]!;
  const muted = traces.map((trace) => {
    const times = [0, ...arrivals(trace)];
    const mute = (time: number): number =>
      times.reduce((gain, at) => gain * (1 - Math.exp(-((gaussian * (time - at) / 2) ** 4))), 1);
    return tabulate(window, stepFor(gaussian), (time) => mute(time) * valueAt(trace, time));
  });
  const centre = muted[0]!.values.map((_, t) => mean(muted, ({ values }) => values[t])!);
  const chance = sum(centre, (_, t) => variance(muted, ({ values }) => values[t])) / traces.length;
  const gain = Math.sqrt(Math.max(0, 1 - chance / sum(centre, (value) => value * value)) || 0);
  return (random) => {
    const shift = Math.floor(random.uniform(0, centre.length)),
      signed = random.uniform() < 0.5 ? -gain : gain;
    return { ...muted[0]!, values: centre.map((_, t) => signed * centre[(t + shift) % centre.length]!) };
  };
}
