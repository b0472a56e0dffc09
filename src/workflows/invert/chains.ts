import { type InvertHooks, invertStation, type Plan, planInversion } from "../../inversion/invert.ts";
import type { StationProblem } from "../../inversion/problem.ts";
import type { Posterior } from "../../posterior/posterior.ts";
import { Thread } from "../../jobs/thread.ts";

/** `invertStation` with its chains spread over threads. The draws are the same, bit for bit. */
export async function invertOnThreads(
  problem: StationProblem,
  { threads, ...hooks }: InvertHooks & { threads: number },
): Promise<Posterior> {
  const plan = planInversion(problem), { chains } = plan, { signal } = hooks;
  const count = Math.min(Math.floor(threads), chains);
  if (!(count > 1)) return invertStation(problem, hooks);
  const workers = Array.from({ length: count }, () => new Thread());
  const assignments = workers.map((_, i) => ({
    problem,
    chains: [...Array(chains).keys()].filter((chain) => Math.floor(chain * count / chains) === i),
  }));
  try {
    const schedule = plan.schedule(hooks);
    for (let next = schedule.next();;) {
      if (next.done) return next.value;
      const { order } = next.value;
      signal?.throwIfAborted();
      const replies = await Promise.all(
        workers.map((worker) =>
          worker.run(import.meta.url, advanceChains, { assignment: assignments.shift(), order }, { signal })
        ),
      );
      next = schedule.next(replies.flat());
    }
  } finally {
    for (const worker of workers) worker.end();
  }
}

let ownChains: ReturnType<Plan["createChain"]>[] = [];

/** Inside a thread. Only its first call has an assignment: the problem, and the numbers of the thread's chains. */
export function advanceChains(
  { assignment, order }: { assignment?: { problem: StationProblem; chains: number[] }; order: unknown },
): unknown[] {
  if (assignment) {
    const plan = planInversion(assignment.problem);
    ownChains = assignment.chains.map((index) => plan.createChain(index));
  }
  return ownChains.map((chain) => chain.obey(order));
}
