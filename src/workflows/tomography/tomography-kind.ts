import { deserialize, serialize } from "node:v8";
import { InputError } from "../../errors.ts";
import { METHODS, unnamedMethod } from "../../tomography/methods.ts";
import type { Posed } from "../../tomography/problem.ts";
import type { MapResult } from "../../tomography/summary.ts";
import { storeMap } from "./model.ts";
import type { ModelLabels } from "../invert/invert-kind.ts";
import type { PortableKind } from "../../jobs/kind.ts";
import { Ledger } from "../../jobs/ledger.ts";

/** With `chain`, it runs that one. Otherwise it makes the map, from `chains` if the method has any. */
export interface TomographyInput {
  /** Jobs queued by release 0.1 have none. */
  method?: string;
  problem: Posed;
  period: number;
  labels: ModelLabels;
  chain?: number;
  chains?: unknown[];
}

/** A period's chains are one batch. The last to end adds the job that makes their map and stores it. */
export const tomography: PortableKind<TomographyInput, { chain: unknown } | MapResult> = {
  sort: "portable",
  run({ method: name, problem, chain, chains }, { progress }) {
    const method = METHODS[name ?? unnamedMethod(chain !== undefined || chains !== undefined)]!;
    return chain === undefined
      ? method.makeMap(problem, chains ?? [], (done, total) => progress("Fitting", done, total))
      : { chain: method.runChain!(problem, chain, (done, total) => progress("Sampling", done, total)) };
  },
  finish(store, { id, kind, model, parent }, result) {
    if (model === null || parent === null) throw new InputError("a tomography job needs a model and a batch");
    const ledger = new Ledger(store.database);
    const { chain: index, chains: _, ...input }: TomographyInput = deserialize(ledger.input(id)!);
    if ("map" in result) {
      if (result.report.nodes > 0) storeMap(store, model, input.period, result, input.labels, input.method);
      return { period: input.period, ...result.report };
    }
    // Ended chains wait as the batch's own input, which lasts through a crash and goes when the batch ends.
    const waiting = ledger.input(parent), chains: unknown[] = waiting ? deserialize(waiting) : [];
    chains[index!] = result.chain;
    if (chains.filter(Boolean).length < input.problem.chains!) {
      store.database.run("INSERT OR REPLACE INTO job_inputs VALUES (?, ?)", parent, serialize(chains));
    } else ledger.add({ kind, sort: "portable", model, parent, input: serialize({ ...input, chains }) });
    return { chain: index! + 1 };
  },
};
