import type { SpreadAnswer } from "../../figures/spread.ts";
import type { Probe } from "../state/probes.ts";

export interface DetailProps {
  probe: Probe;
  /** A station's own posterior when it has an `id`. */
  answer: SpreadAnswer;
}
