import { InputError } from "../../errors.ts";
import type { ReadOptions } from "../../formats/models/read-options.ts";
import { readBytes } from "../../formats/models/read.ts";
import { LIMITS } from "../../limits.ts";
import type { StationSet } from "../../posterior/posterior.ts";
import type { JobState } from "../../query/job-answer.ts";
import { storeStations } from "./stations.ts";
import type { PortableKind } from "../../jobs/kind.ts";
import type { Jobs } from "../../jobs/service.ts";

export interface ReadInput {
  bytes: Uint8Array;
  /** For detection and messages. It is never opened. */
  name: string;
  options?: Omit<ReadOptions, "onProgress">;
  /** As in `ImportOptions`. */
  arrivedAt?: number;
}

/** Stores the stations of a file in the job's model, which is then owed a build. */
export const read: PortableKind<ReadInput, { set: StationSet; arrivedAt?: number }> = {
  sort: "portable",
  // Otherwise a station's older file could overwrite its newer one.
  ordered: true,
  async run({ bytes, name, options, arrivedAt }, { progress }) {
    const onProgress = (done: number, total: number): void => progress("Reading", done, total);
    return { set: await readBytes(bytes, name, { ...options, onProgress }), arrivedAt };
  },
  finish(store, { model }, { set, arrivedAt }) {
    if (model === null) throw new InputError("a read job needs a model", { parameter: "model" });
    return storeStations(store, model, set, { arrivedAt });
  },
};

/** For the inbox: gives the state in which the job that reads a file ended. */
export function readByWorker(jobs: Jobs): (model: string, file: ReadInput) => Promise<JobState> {
  return async (model, file) => {
    const input: ReadInput = {
      ...file,
      bytes: new Uint8Array(file.bytes),
      options: { maxBytes: LIMITS.uploadUnpackedBytes },
    };
    try {
      const { id } = await jobs.whenFree(() => jobs.submit("read", input, { model }));
      return (await jobs.wait(id)).state;
    } catch (error) {
      if (error instanceof InputError) return "failed";
      throw error;
    }
  };
}
