import { setImmediate } from "node:timers/promises";
import { checkpoint } from "./checkpoint.ts";

const TURN_MS = 8;

/** Awaited between pieces of a long task, it lets other requests in whenever the task has had its turn. */
export type Pace = () => Promise<void>;

export function createPace(): Pace {
  let start = performance.now();
  return async () => {
    if (performance.now() - start < TURN_MS) return;
    checkpoint();
    await setImmediate();
    start = performance.now();
  };
}

/** Runs a task that yields wherever it may be paused. */
export async function runPaced<T>(task: Generator<void, T>): Promise<T> {
  const pace = createPace();
  for (let step = task.next();; step = task.next()) {
    if (step.done) return step.value;
    await pace();
  }
}

export function runAtOnce<T>(task: Generator<void, T>): T {
  for (let step = task.next();; step = task.next()) if (step.done) return step.value;
}
