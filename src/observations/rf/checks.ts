/** What the library asks of its callers' input. The commands' readers and flags check their own. */
import { InputError } from "../../errors.ts";
import type { QualityOptions } from "./quality.ts";
import type { Series } from "./series.ts";
import { ERRORS, type StackOptions } from "./stack.ts";
import type { Trace } from "./trace.ts";

export function need(holds: boolean, rule: string): void {
  if (!holds) throw new InputError(rule);
}

export function isPositive(value: number): boolean {
  return Number.isFinite(value) && value > 0;
}

export function checkSeries(...all: Series[]): void {
  for (const series of all) {
    need(
      Number.isFinite(series?.start) && isPositive(series.step),
      "a series needs a start and a step above 0",
    );
    const { values } = series;
    need(values instanceof Float64Array && values.length > 1, "values must be a Float64Array of 2 or more");
    need(values.every(Number.isFinite), "a series has values that are not numbers");
  }
}

export function checkGaussian(gaussian: number): void {
  need(gaussian >= 0.01 && gaussian <= 100, `gaussian must be from 0.01 to 100, not ${gaussian}`);
}

export function checkRay(p: number, owner: string): void {
  need(p > 0 && p < 0.12, `${owner}: the ray parameter must be between 0 and 0.12 s/km, not ${p}`);
}

export function checkWindow(window: number[]): void {
  need(isPositive(window?.[1]! - window?.[0]!), "a window is [from, to] in seconds, the earlier first");
}

/** Bad samples are left to quality control, which rejects that trace alone. */
export function checkStack(traces: Trace[], options: QualityOptions & StackOptions): void {
  need(new Set(traces.map(({ name }) => name)).size === traces.length, "each trace needs a name of its own");
  for (const { name, gaussian, rayParameter, start, step, backAzimuth = 0 } of traces) {
    checkGaussian(gaussian);
    need(gaussian === traces[0]!.gaussian, `${name}: traces need one Gaussian width`);
    checkRay(rayParameter, name);
    need(Number.isFinite(start + backAzimuth) && step > 0, `${name}: bad start, step or backAzimuth`);
  }
  const { reference, window, errors = ERRORS[0], order = 0, minFit = 0, maxDifference = 1 } = options;
  if (reference !== undefined) checkRay(reference, "reference");
  if (window !== undefined) checkWindow(window);
  need(ERRORS.includes(errors), `errors must be ${ERRORS.join(" or ")}, not ${errors}`);
  need([0, 1, 2].includes(order), `order must be 0, 1 or 2, not ${order}`);
  need(minFit >= 0 && maxDifference > 0, "minFit must be 0 or more, and maxDifference above 0");
}
