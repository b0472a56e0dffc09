import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { createApp } from "../../routes/index.ts";
import { InputError, predict } from "../../src/forward/index.ts";
import { diagnoseChains, invertStation } from "../../src/inversion/index.ts";
import { blendCurves, stackReceiverFunctions } from "../../src/observations/index.ts";
import { Store } from "../../src/store/store.ts";

const [CRUST, MANTLE] = [[33, 6.3, 3.6, 2.8], [0, 8.1, 4.5, 3.3]];
const CURVE = { x: [20, 10], value: [3.5, 3.2], sd: [0.1, 0.1] };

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
  [/rising periods/, () => blendCurves([CURVE, CURVE])],
  [/s\/km/, () => stackReceiverFunctions([{ name: "a", gaussian: 2.5, rayParameter: 6.4 }])],
])("bad input is refused with %s", (message, call) => {
  expect(call).toThrow(message);
  expect(call).toThrow(InputError);
});
