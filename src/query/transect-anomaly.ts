/** A section as percentages of a reference. */
import { mean } from "d3-array";
import { InputError } from "../errors.ts";
import { isPerturbation } from "../posterior/variables.ts";
import { sampleAligned, whyNotAligned } from "./align.ts";
import type { TransectAnswer } from "./answers.ts";
import type { ModelSource } from "./model-source.ts";
import { eachStatistic } from "./sample.ts";
import { select, selectReference } from "./selection.ts";

/** Refuses a section whose percentages would mean nothing, or have the wrong sign. */
export function checkPercentages(answer: TransectAnswer, hasReference: boolean, parameter: string): void {
  const { variable, unit, minus, depth } = answer;
  if (minus || unit === "%" || isPerturbation(variable)) {
    throw new InputError("A difference or a perturbation cannot be drawn as a percentage of itself.", {
      parameter,
    });
  }
  const at = hasReference ? -1 : depth.findIndex((_, d) => mean(answer.mean, (column) => column[d])! <= 0);
  if (at < 0) return;
  throw new InputError(
    `A percentage is of a value above 0, and the line's mean of ${variable} at ${depth[at]} km is not.`,
    { parameter },
  );
}

/** The section in percent from another model's mean at the same places and depths, as a variable named so. */
export function anomalyFrom(
  answer: TransectAnswer,
  model: ModelSource,
  reference: ModelSource,
): TransectAnswer {
  const { variable, depth } = answer;
  const other = selectReference(select(model, { variable }), reference, {});
  // A reference's own blurred Moho would show as a pair of stripes against a sharp one.
  const align = whyNotAligned(reference, other.header.variable) ? undefined : answer.align;
  const bases = sampleAligned(reference, { align }, other, answer, depth).sampler("mean");
  return {
    ...answer,
    variable: `${variable}_anomaly_from_${reference.id}`,
    unit: "%",
    ...eachStatistic((name) =>
      answer[name].map((column, i) =>
        column.map((value, d) => {
          const base = bases[i * depth.length + d]!;
          return value === null || !(base > 0) ? null : 100 * (value / base - (name === "sd" ? 0 : 1));
        })
      )
    ),
  };
}
