import { deserialize, serialize } from "node:v8";
import { type Chain, type MapProblem, runChain } from "../../tomography/transdimensional/chain.ts";
import { leastSquaresMap, type MapResult, summariseChains } from "../../tomography/summary.ts";
import { InputError } from "../../errors.ts";
import { storeMap } from "./model.ts";
import type { ModelLabels } from "../invert/invert-kind.ts";
import type { PortableKind } from "../../jobs/kind.ts";
import { Ledger } from "../../jobs/ledger.ts";

/** With `chain`, it runs that one. With `chains`, it makes their map. With neither, it makes the least-squares map. */
export interface TomographyInput {
  problem: MapProblem;
  period: number;
  labels: ModelLabels;
  chain?: number;
  chains?: Chain[];
}

/** A period's chains are one batch. The last to end adds the job that makes their map and stores it. */
export const tomography: PortableKind<TomographyInput, { chain: Chain } | MapResult> = {
  sort: "portable",
  run({ problem, chain, chains }, { progress }) {
    if (chains) return summariseChains(problem, chains);
    return chain === undefined
      ? leastSquaresMap(problem, (done, total) => progress("Fitting", done, total))
      : { chain: runChain(problem, chain, (done, total) => progress("Sampling", done, total)) };
  },
  finish(store, { id, kind, model, parent }, result) {
    if (model === null || parent === null) throw new InputError("a tomography job needs a model and a batch");
    const ledger = new Ledger(store.database);
    const { chain: index, chains: _, ...input }: TomographyInput = deserialize(ledger.input(id)!);
    if ("map" in result) {
      storeMap(store, model, input.period, result, input.labels);
      return { period: input.period, ...result.report };
    }
    // Ended chains wait as the batch's own input, which lasts through a crash and goes when the batch ends.
    const waiting = ledger.input(parent), chains: Chain[] = waiting ? deserialize(waiting) : [];
    chains[index!] = result.chain;
    if (chains.filter(Boolean).length < input.problem.chains) {
      store.database.run("INSERT OR REPLACE INTO job_inputs VALUES (?, ?)", parent, serialize(chains));
    } else ledger.add({ kind, sort: "portable", model, parent, input: serialize({ ...input, chains }) });
    return { chain: index! + 1 };
  },
};
