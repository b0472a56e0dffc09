import { existsSync } from "node:fs";
import { InputError } from "../../src/errors.ts";
import { KINDS as USUAL } from "../../src/workflows/kinds.ts";

/** Does as its input says, and counts each `finish` in the table `finished`. */
const trial = {
  sort: "portable",
  run({ values = new Float32Array(), until, fail, refuse }, { progress }) {
    progress("Trying", 1, 2);
    while (until && !existsSync(until)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    if (fail) throw new Error(fail);
    if (refuse) throw new InputError(refuse);
    return { flags: Uint8Array.of(1), doubled: values.map((value) => 2 * value) };
  },
  finish(store, job, { doubled }) {
    store.database.run("INSERT INTO finished VALUES (?)", job.id);
    if (doubled[0] < 0) throw new InputError("negative");
    return { type: doubled.constructor.name, doubled: [...doubled] };
  },
};

export const KINDS = { ...USUAL, trial };
