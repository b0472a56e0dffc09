import { expect, test } from "vitest";
import { fillSpan } from "../../../src/observations/records/span.ts";

const sampled = (shape, start, rate, seconds) => ({
  start,
  rate,
  samples: Float64Array.from({ length: Math.round(seconds * rate) }, (_, i) => shape(start + i / rate)),
});
const tone = (hz) => (time) => Math.sin(2 * Math.PI * hz * time + 1);
const worst = ({ start, rate, samples }, shape) =>
  Math.max(...samples.map((value, i) => Math.abs(value - shape(start + i / rate))));

test.each([
  [2, 1],
  [5, 1],
  [6.25, 1],
  [20, 1],
  [40, 1],
  [50, 1],
  [100, 1],
  [250, 1],
  [19.99987, 1],
  [50, 20],
  [200, 20],
])(
  "from %d to %d samples a second, the band is kept on time and nothing folds into it",
  (from, to) => {
    const kept = (time) => 1e6 + tone(0.39 * to)(time) + tone(0.02 * to)(time);
    for (const hz of [0.51 * to, 0.9 * to, 3.7 * to, 4.2 * to, 0.49 * from].filter((hz) => hz < from / 2)) {
      const record = sampled((time) => kept(time) + tone(hz)(time), 0.0137, from, 120 / to);
      const span = fillSpan([record], 40 / to, 40, to);
      expect([span.start, span.missing]).toEqual([40 / to, 0]);
      expect(worst(span, kept)).toBeLessThan(2e-4);
    }
  },
);

test("samples at the rate are kept as they are, with their true start, and gaps are bridged", () => {
  const line = (time) => 2 * time,
    span = fillSpan([sampled(line, 2.25, 1, 3), sampled(line, 7.25, 1, 2)], 0, 10, 1);
  expect(span).toMatchObject({ start: 0.25, missing: 5, gaps: [[0, 2], [5, 7], [9, 10]] });
  expect([...span.samples]).toEqual([4.5, 4.5, 4.5, 6.5, 8.5, 10.5, 12.5, 14.5, 16.5, 16.5]);
  expect(fillSpan([sampled(line, 20, 1, 3)], 0, 10, 1)).toBeUndefined();
});

test("a segment off the grid is moved onto it", () => {
  const span = fillSpan([sampled(tone(0.2), 0, 1, 300), sampled(tone(0.2), 300.4, 1, 200)], 0, 500, 1);
  expect(span.missing).toBe(0);
  expect(worst({ start: 340, rate: 1, samples: span.samples.slice(340, 460) }, tone(0.2))).toBeLessThan(1e-4);
});
