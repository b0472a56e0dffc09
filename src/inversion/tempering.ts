import type { Random } from "../numerics/random.ts";

/** A Markov chain on prior × likelihood^beta, in any parameterisation. */
export interface Walker<State extends { logLikelihood: number }> {
  readonly beta: number;
  state: State;
  step(): void;
}

/** Powers of the likelihood, from 1 down. */
export function ladder(count: number): number[] {
  return Array.from({ length: count }, (_, i) => 0.5 ** i);
}

/** Only the coldest walker's draws are kept, so it takes as many steps as all the others together. */
export function stepsInSweep(walkers: number): number {
  return Math.max(2 * (walkers - 1), 1);
}

/**
 * Moves every walker, then offers swaps between neighbours: even pairs on even sweeps and odd pairs on odd ones, which
 * carries a model along the ladder faster than random pairs do (Syed et al. 2022).
 */
export function sweep<State extends { logLikelihood: number }>(
  walkers: Walker<State>[],
  count: number,
  random: Random,
): void {
  for (let i = walkers.length; i < stepsInSweep(walkers.length); i++) walkers[0]!.step();
  for (const walker of walkers) walker.step();
  for (let i = count % 2; i + 1 < walkers.length; i += 2) {
    const cold = walkers[i]!, hot = walkers[i + 1]!;
    const logRatio = (cold.beta - hot.beta) * (hot.state.logLikelihood - cold.state.logLikelihood);
    if (Math.log(random.uniform()) < logRatio) [cold.state, hot.state] = [hot.state, cold.state];
  }
}
