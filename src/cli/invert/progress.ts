/** Carries out a plan, and tells the user how far it has come. */
import process from "node:process";
import { InputError } from "../../errors.ts";
import type { LateralReport } from "../../posterior/report.ts";
import type { Progress } from "../../query/job-answer.ts";
import { invertOnThreads } from "../../workflows/invert/chains.ts";
import type { RunPlan } from "../../workflows/invert/plan.ts";
import { runInversions } from "../../workflows/invert/run.ts";
import { cancelInversion, checkTarget } from "../../workflows/invert/queue.ts";
import { storeInverted } from "../../workflows/invert/invert-kind.ts";
import type { Store } from "../../store/store.ts";
import { interruptible } from "../shell/interruptible.ts";
import { withProgress } from "../shell/progress.ts";
import { queueOptions } from "../shell/queue.ts";
import { carryOutArray } from "./array.ts";
import { note } from "../shell/terminal.ts";

const LINE_EVERY_MS = 15_000;

export interface Outcome extends Pick<RunPlan, "failed" | "warnings"> {
  model: string;
  /** The stations that now have a posterior. */
  ids: string[];
  /** How many of them had it before. */
  skipped: number;
  lateral?: LateralReport;
}

export async function carryOut(
  store: Store,
  ref: string,
  plan: RunPlan,
  { isRun, build, force, threads }: { isRun: boolean; build: boolean; force?: boolean; threads?: number },
): Promise<Outcome> {
  const model = checkTarget(store, ref);
  const { problems, labels } = plan;
  if (!isRun) {
    const problem = problems[0]!;
    const posterior = await withProgress((report) =>
      invertOnThreads(problem, {
        threads: threads ?? navigator.hardwareConcurrency,
        progress: (done, total) => report("Sampling", done, total),
      })
    );
    cancelInversion(store, model, problem.id);
    const warnings = storeInverted(store, model, posterior, { problem, labels, build });
    for (const warning of warnings) note(`warning: ${warning}`);
    return { model, ids: [problem.id], skipped: 0, failed: [], warnings: [...plan.warnings, ...warnings] };
  }

  if (plan.array) {
    const { lateral, warnings } = await carryOutArray(store, model, plan.array, { labels, build, threads });
    const ids = problems.map(({ id }) => id);
    return {
      model,
      ids,
      skipped: 0,
      failed: plan.failed,
      warnings: [...plan.warnings, ...warnings],
      lateral,
    };
  }

  let [skipped, lastLine] = [0, 0];
  const failed = await interruptible(
    model,
    (signal) =>
      withProgress((report) =>
        runInversions(store, model, plan, {
          build,
          force,
          threads,
          signal,
          ...queueOptions(),
          onSubmitted({ queued, attached, ...submitted }) {
            skipped = submitted.skipped;
            note(
              `${problems.length} stations: ${queued} queued, ${attached} in the queue already, ${skipped} stored already.`,
            );
          },
          onProgress(progress) {
            if (process.stderr.isTTY) return report(inWords(progress), progress.done, progress.total);
            if (progress.remainingSeconds === undefined || Date.now() - lastLine < LINE_EVERY_MS) return;
            lastLine = Date.now();
            note(inWords(progress));
          },
        })
      ).catch((error) => {
        if (!signal.aborted) throw error;
        throw new InputError("interrupted. Finished stations are stored: run the same command to go on");
      }),
  );
  for (const { id, error } of failed) note(`warning: station ${id} failed: ${error}`);
  const lost = new Set(failed.map(({ id }) => id));
  const ids = problems.map(({ id }) => id).filter((id) => !lost.has(id));
  if (ids.length === 0) throw new InputError("no station could be inverted");
  return { model, ids, skipped, failed: [...plan.failed, ...failed], warnings: plan.warnings };
}

function inWords({ done, total, remainingSeconds: seconds }: Progress): string {
  const count = `${done} of ${total} stations`;
  if (!seconds) return count;
  return `${count}, about ${
    seconds < 90 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`
  } left`;
}
