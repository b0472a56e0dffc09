import { runInThread } from "../jobs/thread.ts";
import { assess } from "./assess/assess-kind.ts";
import { composition } from "./assess/composition-kind.ts";
import { invert } from "./invert/invert-kind.ts";
import type { Kinds } from "../jobs/kind.ts";
import { read } from "./import/read-kind.ts";
import { tomography } from "./tomography/tomography-kind.ts";

/** Every kind of job. */
export const KINDS: Kinds = {
  build: {
    sort: "local",
    run: (store, { model }, { progress, signal }) =>
      runInThread(store, "build", { model: model! }, { onProgress: progress, signal }),
  },
  read,
  invert,
  assess,
  composition,
  tomography,
};
