import type { ValidationScope } from "./validation-answer.ts";

/** What goes with every showing of a validation report, so that its errors are not taken for the model's. */
export function validationScope(site: string): ValidationScope {
  return {
    tests:
      `This tests interpolation alone: how well the mean at a held-out ${site} is predicted from the others.`,
    doesNotTest:
      `It does not test the model against the Earth. An error that neighbouring ${site}s share, from ` +
      "their data, prior or method, does not show here, so the true error can be several times larger.",
  };
}
