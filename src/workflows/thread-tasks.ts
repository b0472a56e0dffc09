/** What `runInThread` can run. Inputs and results cross between threads, so they are plain data. */
import type { StationSet } from "../posterior/posterior.ts";
import type { ValidationAnswer } from "../query/answers.ts";
import { validate } from "../query/validation.ts";
import type { Store } from "../store/store.ts";
import type { GridModel } from "../volume/grid-model.ts";
import { runBuild } from "./build/task.ts";
import type { OnProgress } from "../jobs/progress.ts";
import type { Arrival } from "./import/read-stations.ts";
import { helpWrite } from "./build/write-volume.ts";

export const THREAD_TASKS = {
  build: runBuild,
  writeBlocks: helpWrite,

  async parse(_: Store, arrival: Arrival): Promise<StationSet | GridModel> {
    return (await import("./import/read-stations.ts")).parseArrival(arrival);
  },

  validate(store: Store, input: { ref: string; variable: string }, onProgress: OnProgress): ValidationAnswer {
    return validate(
      store.model(input.ref),
      input.variable,
      (done, total) => onProgress("Validating", done, total),
    );
  },
};
