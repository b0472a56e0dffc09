import { assess } from "./assess/assess-kind.ts";
import { composition } from "./assess/composition-kind.ts";
import { build } from "./build/build-kind.ts";
import { CORRELATE_KINDS } from "./correlate/tasks.ts";
import { invert } from "./invert/invert-kind.ts";
import type { Kinds } from "../jobs/kind.ts";
import { read } from "./import/read-kind.ts";
import { tomography } from "./tomography/tomography-kind.ts";

/** Every kind of job. */
export const KINDS: Kinds = {
  build,
  read,
  invert,
  assess,
  composition,
  tomography,
  ...CORRELATE_KINDS,
};

/** What `startJobs` and workers are handed. */
export const KINDS_MODULE: string = import.meta.url;
