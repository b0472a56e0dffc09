/** The far side of `invertOnThreads`. */
import { type Plan, planInversion } from "../../inversion/invert.ts";
import type { ChainsReply, ChainsRequest } from "./chains.ts";
import { toFailure } from "../../jobs/thread-failure.ts";

const port = self as unknown as {
  onmessage(event: MessageEvent<ChainsRequest>): void;
  postMessage(message: ChainsReply): void;
};
let chains: ReturnType<Plan["createChain"]>[] = [];

port.onmessage = ({ data: { assignment, order } }) => {
  try {
    if (assignment) {
      const plan = planInversion(assignment.problem);
      chains = assignment.chains.map((index) => plan.createChain(index));
    }
    port.postMessage({ traces: chains.map((chain) => chain.obey(order)) });
  } catch (error) {
    port.postMessage({ failure: toFailure(error) });
  }
};
