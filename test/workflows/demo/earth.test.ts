import { expect, test } from "vitest";
import { vsAt } from "../../../src/workflows/demo/column.ts";
import { syntheticEarth } from "../../../src/workflows/demo/earth.ts";
import { arraySites } from "../../../src/workflows/demo/sites.ts";

test("Nevada has a slower mantle and a thinner crust than Iowa", () => {
  const [nevada, iowa] = [syntheticEarth(-117, 40), syntheticEarth(-93, 42)];
  expect(vsAt(iowa, 100) - vsAt(nevada, 100)).toBeGreaterThan(0.3);
  expect(iowa.mohoKm - nevada.mohoKm).toBeGreaterThan(8);
});

test("the Gulf Coast has a deep basin and Minnesota has none", () => {
  expect(syntheticEarth(-91, 29.8).sedimentKm).toBeGreaterThan(5);
  expect(syntheticEarth(-94, 47).sedimentKm).toBeLessThan(1);
});

test("Vs jumps at the Moho under every station", () => {
  const jumps = arraySites().map(({ lon, lat }) => {
    const column = syntheticEarth(lon, lat);
    return vsAt(column, column.mohoKm) - vsAt(column, column.mohoKm - 0.001);
  });
  expect(Math.min(...jumps)).toBeGreaterThan(0.05);
});

test("the Earth runs from 0 to 150 km, and takes longitudes to 360", () => {
  const column = syntheticEarth(-100, 40);
  expect([-1, 0, 150, 151].map((depth) => Number.isFinite(vsAt(column, depth)))).toEqual([
    false,
    true,
    true,
    false,
  ]);
  expect(syntheticEarth(260, 40)).toEqual(column);
});
