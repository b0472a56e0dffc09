import { invertStation } from "../../../src/inversion/invert.ts";
import { toParameters } from "../../../src/workflows/demo/spline-station.ts";

// Synthetic curves and delays, typical of a continent.
const curve = (value) => ({ x: [10, 20, 40], value, sd: [0.03, 0.03, 0.03] });
const DATA = {
  rayleighPhase: curve([3.2, 3.5, 3.9]),
  lovePhase: curve([3.55, 3.85, 4.3]),
  hk: { x: [1, 2], value: [4.6, 15.5], sd: [0.2, 0.5], rayParameter: 0.06 },
};

/** A quick inversion, as the sampler gave it and as its parameters. */
export function inverted(prior, sampler = {}, data = DATA) {
  const options = { prior, sampler: { draws: 200, max_steps: 2000, ...sampler } };
  const problem = { id: "TA.A", lon: -110, lat: 40, elevationM: 1500, seed: 1, data, options };
  let points;
  const posterior = invertStation(problem, {
    onDraws: (draws) => points = draws.map((draw) => draw.parameters),
  });
  return { posterior, station: toParameters(problem, points, posterior.inversion) };
}

export const LIKE_US = {
  anisotropy: true,
  crust_vpvs: [1.6, 1.95],
  moho: [28, 50],
  sediment: [0, 4],
};
