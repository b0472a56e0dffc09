import { type InvertHooks, invertStation, planInversion } from "../../inversion/invert.ts";
import type { StationProblem } from "../../inversion/problem.ts";
import type { Posterior } from "../../posterior/posterior.ts";
import { type Failure, fromFailure } from "../../jobs/thread-failure.ts";

export interface ChainsRequest {
  /** In the first request only: the problem, and the numbers of the chains that this thread runs. */
  assignment?: { problem: StationProblem; chains: number[] };
  order: unknown;
}

export type ChainsReply = { traces: unknown[] } | { failure: Failure };

/** `invertStation` with its chains spread over threads. The draws are the same, bit for bit. */
export async function invertOnThreads(
  problem: StationProblem,
  { threads, ...hooks }: InvertHooks & { threads: number },
): Promise<Posterior> {
  const plan = planInversion(problem), { chains } = plan;
  const count = Math.min(Math.floor(threads), chains);
  if (!(count > 1)) return invertStation(problem, hooks);
  const workers = Array.from(
    { length: count },
    () => new Worker(new URL("./chains-entry.ts", import.meta.url), { type: "module" }),
  );
  const assignments = workers.map((_, i) => ({
    problem,
    chains: [...Array(chains).keys()].filter((chain) => Math.floor(chain * count / chains) === i),
  }));
  try {
    const schedule = plan.schedule(hooks);
    for (let next = schedule.next();;) {
      if (next.done) return next.value;
      const { order } = next.value;
      hooks.signal?.throwIfAborted();
      const replies = await Promise.all(
        workers.map((worker) => ask(worker, { assignment: assignments.shift(), order }, hooks.signal)),
      );
      next = schedule.next(replies.flat());
    }
  } finally {
    for (const worker of workers) worker.terminate();
  }
}

function ask(worker: Worker, request: ChainsRequest, signal?: AbortSignal): Promise<unknown[]> {
  const answered = new AbortController();
  return new Promise<unknown[]>((resolve, reject) => {
    signal?.addEventListener("abort", () => reject(signal.reason), { signal: answered.signal });
    worker.onmessage = ({ data }: MessageEvent<ChainsReply>) =>
      "traces" in data ? resolve(data.traces) : reject(fromFailure(data.failure));
    worker.onerror = (event) => {
      event.preventDefault();
      reject(new Error(event.message));
    };
    worker.postMessage(request);
  }).finally(() => answered.abort());
}
