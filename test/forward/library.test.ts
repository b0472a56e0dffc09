import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { createApp } from "../../routes/index.ts";
import { createDispersionSolver, InputError, predict } from "../../src/forward/index.ts";
import { diagnoseChains, invertStation } from "../../src/inversion/index.ts";
import * as steps from "../../src/observations/index.ts";
import { Store } from "../../src/store/store.ts";

const [CRUST, MANTLE] = [[33, 6.3, 3.6, 2.8], [0, 8.1, 4.5, 3.3]];
const CURVE = { x: [20, 10], value: [3.5, 3.2], sd: [0.1, 0.1] };
const PULSE = { start: -1, step: 0.5, values: Float64Array.of(0, 0.2, 1, 0.2, 0) };
const TRACE = { ...PULSE, name: "a", gaussian: 2.5, rayParameter: 0.06 };
const SPIKES = { gaussian: 2.5, maxDelay: 30 };

test("predict, the forward command and POST /v1/forward give one answer", async () => {
  const folder = mkdtempSync(join(tmpdir(), "forward-")), file = join(folder, "layers.txt");
  const store = Store.open(join(folder, "data"), { create: true });
  onTestFinished(() => (store.close(), rmSync(folder, { recursive: true })));
  const rows = [[2, 1.5, 0, 1.03], CRUST, MANTLE], periods = [20, 5];
  writeFileSync(file, rows.map((row) => row.join(" ")).join("\n"));
  const printed = execFileSync("node", ["bin/lithoscope.js", "forward", file, "--periods", "20,5", "--json"]);
  expect(predict(rows, { periods })).toEqual(JSON.parse(printed));

  const post = (models) =>
    createApp({ store }).request("/v1/forward", {
      method: "POST",
      body: JSON.stringify({ models, periods }),
    });
  expect(await (await post([rows])).json()).toEqual({ results: [JSON.parse(printed)] });
  expect((await post([[CRUST, rows[0]]])).status).toBe(400);
  expect((await (await post(Array(5).fill(Array(500).fill(CRUST)))).json()).detail).toMatch(/2000 layers/);
}, 30_000);

test.each([
  [/one or more rows/, () => predict([])],
  [/layer 1: a row is/, () => predict(CRUST)],
  [/layer 2: a row is/, () => predict([CRUST, [0, "8.1", 4.5, 3.3]])],
  [/layer 1: Vp 3.6 and Vs 6.3/, () => predict([[33, 3.6, 6.3, 2.8], MANTLE])],
  [/layer 1: density 2800/, () => predict([[33, 6.3, 3.6, 2800], MANTLE])],
  [/layer 1 cannot be -1 km/, () => predict([[-1, 6.3, 3.6, 2.8], MANTLE])],
  [/layer 2 is water/, () => predict([CRUST, [1, 1.5, 0, 1], MANTLE])],
  [/must exceed 1/, () => predict([[...CRUST, 0.01, 0.01], MANTLE])],
  [/periods must be from/, () => predict([MANTLE], { periods: [0] })],
  [/periods must be a list/, () => predict([MANTLE], { periods: 10 })],
  [/one length/, () => diagnoseChains([Array(10).fill(1), Array(12).fill(1)])],
  [
    /not rayleighHV/,
    () => invertStation({ id: "A", seed: 1, data: { lovePhase: CURVE, rayleighHV: CURVE } }),
  ],
  [/rising periods/, () => steps.blendCurves([CURVE, CURVE])],
  [/s\/km/, () => steps.stackReceiverFunctions([{ name: "a", gaussian: 2.5, rayParameter: 6.4 }])],
  [/not Love/, () => createDispersionSolver({ wave: "Love", periods: [20] })],
  [/not p$/, () => steps.firstArrival("p", 60, 10)],
  [/800 km/, () => steps.firstArrival("P", 60, 10_000)],
  [/horizontal's azimuth/, () => steps.alignAndRotate(PULSE, [PULSE, PULSE], 30, [-5, 20])],
  [/start and step/, () => steps.deconvolve(PULSE, { ...PULSE, start: 0 }, SPIKES)],
  [/start and step/, () => steps.deconvolve(PULSE, { ...PULSE, step: 0.25 }, SPIKES)],
  [/maxDelay/, () => steps.deconvolve(PULSE, PULSE, { gaussian: 2.5 })],
  [/all zeros/, () => steps.deconvolve(PULSE, { ...PULSE, values: new Float64Array(5) }, SPIKES)],
  [/gaussian/, () => steps.drawSpikes([], undefined, [0, 1], 0.5)],
  [/reference: .* s\/km/, () => steps.moveout(TRACE, 6.4)],
  [/not numbers/, () => steps.measureResonance({ ...PULSE, values: Float64Array.of(1, NaN) })],
  [/a delay/, () => steps.removeResonance(PULSE.values, 0.5, { r0: 0.5 })],
  [/scatter or mean/, () => steps.stackReceiverFunctions([TRACE], { errors: "sem" })],
])("bad input is refused with %s", (message, call) => {
  expect(call).toThrow(message);
  expect(call).toThrow(InputError);
});
