import { join } from "node:path";
import { expect } from "vitest";
import { readPaths } from "../../src/formats/models/read.ts";
import { importStations } from "../../src/workflows/import/stations.ts";
import { DATA, testWith } from "../needs.ts";
import { openService } from "./service.ts";

const { store, client } = await openService();
const CHAI = "wus-camh-2015/wus_camh_2015_layers.csv.gz";

// The limits are what plain ordinary kriging (24 neighbours, variogram h^1.5) gives in NumPy. On Chai's model that is
// 0.0336 for the constant layers that the file holds, and 0.026 when their tops are joined by straight lines.
for (
  const [id, path, options, stationCount, largestRms] of [
    ["alaska", "alaska-feng-ritzwoller-2019/Vsv_mod.tar.gz", {}, 1056, 0.031],
    ["chai-layers", CHAI, {}, 900, 0.0336],
    ["chai-joined", CHAI, { columns: { depth: "top_km" } }, 900, 0.026],
  ]
) {
  testWith("data")(`${id}: held-out stations are predicted closely, with calibrated intervals`, async () => {
    const set = await readPaths([join(DATA, "models", path)], options);
    for (const station of set.stations) station.profiles = { vs: station.profiles.vs };
    // Validation predicts at the held-out stations themselves, so the grid's step plays no part.
    await importStations(store, id, set, { settings: { step: 1 } });
    const report = await client(id).json("/validation");
    expect(report).toMatchObject({ folds: 10, stationCount, method: "kriging" });
    expect(report.byDepth.map(({ depth }) => depth)).toEqual(Array.from({ length: 30 }, (_, i) => 5 + 5 * i));
    // Leaving out the hard stations would flatter every figure.
    expect(report.count).toBeGreaterThan(0.99 * 30 * stationCount);
    expect.soft(report.rms).toBeLessThanOrEqual(largestRms);
    expect.soft(report.coverage90).toSatisfy((share) => share >= 0.86 && share <= 0.94);
    expect.soft(report.coverage50).toSatisfy((share) => share >= 0.44 && share <= 0.58);
  });
}
