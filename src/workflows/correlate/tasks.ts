/** The work of `correlate`, as threads and the queue know it. */
import type { PortableKind } from "../../jobs/kind.ts";
import { pairBlock } from "./pair-block.ts";
import { stationDay } from "./station-day.ts";
import type { Step } from "./step.ts";
import { writeStacks } from "./write-stacks.ts";

/** By their kinds of job. */
export const STEPS = { "station-day": stationDay, "pair-block": pairBlock };

const whole =
  <Order, Input, Result, Answer>(step: Step<Order, Input, Result, Answer>) => (order: Order): Answer =>
    step.keep(order, step.compute(step.gather(order, false)));

const TASKS = { "station-day": whole(stationDay), "pair-block": whole(pairBlock), stacks: writeStacks };

export type TaskName = keyof typeof TASKS;
export type OrderOf<Name extends TaskName> = Parameters<typeof TASKS[Name]>[0];
export type AnswerOf<Name extends TaskName> = ReturnType<typeof TASKS[Name]>;

export const TASKS_MODULE: string = import.meta.url;

export function runTask({ name, order }: { name: TaskName; order: unknown }): unknown {
  return TASKS[name](order as never);
}

/** Their results go to the folder of correlations, which is its own ledger, and none to a data directory. */
export const CORRELATE_KINDS: Record<string, PortableKind> = Object.fromEntries(
  Object.entries(STEPS).map(([name, { compute }]) => [name, { sort: "portable", run: compute, finish() {} }]),
);
