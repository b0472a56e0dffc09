import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { perModelCache } from "../../src/query/per-model.ts";

test("a cache of all versions drops its oldest entry, and keeps no version alive", async () => {
  const cache = perModelCache(2), kept = { id: "m", version: "1" };
  let computed = 0;
  const get = (model, name) => cache(model, name, () => ({ model, number: ++computed })).number;
  expect([..."abacab"].map((name) => get(kept, name))).toEqual([1, 2, 1, 3, 1, 4]);

  const dropped = ((model) => (get(model, "a"), new WeakRef(model)))({ id: "m", version: "2" });
  await new Promise((resolve) => setTimeout(resolve));
  setFlagsFromString("--expose-gc");
  runInNewContext("gc")();
  expect(dropped.deref()).toBeUndefined();
});
