import type { CrossValidation, ValidationAnswer } from "../../query/validation-answer.ts";
import { validate, validatedVariable, withScope } from "../../query/validation.ts";
import type { ModelVersion } from "../../store/model-version.ts";
import type { Store } from "../../store/store.ts";
import { runInThread, type TaskContext } from "../../jobs/thread.ts";
import type { OnProgress } from "../../jobs/progress.ts";

const running = new WeakMap<ModelVersion, Map<string, Promise<ValidationAnswer>>>();
/** One at a time, so that readers cannot occupy every core. */
let last: Promise<unknown> = Promise.resolve();

/** Computed in another thread when first asked for, then kept with the version. */
export function validationReport(
  store: Store,
  model: ModelVersion,
  { variable: asked, onProgress }: { variable?: string; onProgress?: OnProgress } = {},
): Promise<ValidationAnswer> {
  const variable = validatedVariable(model, asked);
  const name = `validation ${variable}`;
  const kept = store.history.report<CrossValidation>(model.key, name);
  if (kept) return Promise.resolve(withScope(model, kept));

  const reports = running.get(model) ?? new Map<string, Promise<ValidationAnswer>>();
  running.set(model, reports);
  if (!reports.has(variable)) {
    const input = { ref: `${model.id}@${model.version}`, variable },
      context = { store, progress: onProgress };
    const report = last.then(() => runInThread(import.meta.url, runValidation, input, context)).then(
      (answer) => {
        // The answer does not wait for another process's write. A report that is not kept is computed again.
        store.database.whenFree(() => store.history.keepReport(model.key, name, answer)).catch(() => {});
        return answer;
      },
    );
    last = report.catch(() => reports.delete(variable));
    reports.set(variable, report);
  }
  return reports.get(variable)!;
}

export function runValidation(
  input: { ref: string; variable: string },
  { store, progress }: TaskContext,
): ValidationAnswer {
  return validate(
    store.model(input.ref),
    input.variable,
    (done, total) => progress("Validating", done, total),
  );
}
