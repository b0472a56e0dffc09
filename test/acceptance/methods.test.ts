import { distance } from "@turf/turf";
import { describe, expect, test } from "vitest";
import { Random } from "../../src/numerics/random.ts";
import { openService } from "./service.ts";
import { lattice, METHODS, stations, uniform } from "./tables.ts";

const { add } = await openService();
const random = new Random(21);
const SCATTER = lattice([0, -2, 4, 2], 0.5).map((place) => place.map((x) => x + random.uniform(-0.12, 0.12)));
/** Nodes of a quarter-degree grid, well inside the array. */
const INSIDE = lattice([0.75, -1.25, 3.25, 1.25], 0.25);
const atDepth = (places) => places.map((place) => [...place, 10]);

test.each(["natural", "linear"])("%s reproduces a plane", async (method) => {
  const plane = (lon, lat) => 3.3 + 0.08 * lon - 0.05 * lat;
  const model = await add(stations(SCATTER, (lon, lat) => uniform(plane(lon, lat))), {
    settings: { method },
  });
  const places = INSIDE.map(([lon, lat]) => [lon + 0.03, lat + 0.07]);
  expect((await model.points(atDepth(places))).mean).toEqual(
    places.map((place) => expect.closeTo(plane(...place), 3)),
  );
});

test("shen is the mean weighted by 1 / ((1 + d) sigma) within a degree", async () => {
  const given = SCATTER.map((place) => ({
    place,
    vs: random.normal(3.5, 0.1),
    sd: random.uniform(0.02, 0.1),
  }));
  const model = await add(
    stations(SCATTER, (_lon, _lat, i) => uniform(given[i].vs, { vs_sd: given[i].sd })),
    {
      settings: { method: "shen", step: 0.25 },
    },
  );
  const byHand = (node) => {
    let [sum, total] = [0, 0];
    for (const { place, vs, sd } of given) {
      const degrees = distance(node, place, { units: "degrees" });
      const weight = degrees <= 1 ? 1 / ((1 + degrees) * sd) : 0;
      sum += weight * vs;
      total += weight;
    }
    return sum / total;
  };
  expect((await model.points(atDepth(INSIDE))).mean).toEqual(
    INSIDE.map((node) => expect.closeTo(byHand(node), 4)),
  );
});

describe.each(METHODS)("by %s", (method) => {
  const settings = { method };

  test("a checkerboard of eight stations a square is recovered, inside its intervals", async () => {
    const board = (lon, lat) =>
      3.5 + 0.2 * Math.sin(Math.PI * lon / 4 + Math.PI / 2) * Math.sin(Math.PI * lat / 4);
    const model = await add(stations(SCATTER, (lon, lat) => uniform(board(lon, lat), {})), { settings });
    expect(await model.json("")).toMatchObject({ method, uncertainty: "interpolation" });
    const { mean, lower, upper } = await model.points(atDepth(INSIDE));
    const truths = INSIDE.map((place) => board(...place));
    expect(mean).toEqual(truths.map((truth) => expect.closeTo(truth, 1)));
    const held = truths.filter((truth, i) => lower[i] <= truth && truth <= upper[i]);
    expect(held.length / truths.length).toBeGreaterThanOrEqual(0.86);
  });

  test("averaging stations does not shrink their error", async () => {
    const model = await add(stations(SCATTER, () => uniform(3.5, { vs_sd: 0.1 })), { settings });
    const { sd, upper, uncertainty } = await model.points(atDepth(INSIDE));
    expect(uncertainty).toBe("posterior+interpolation");
    expect(sd).toEqual(INSIDE.map(() => expect.closeTo(0.1, 4)));
    expect(upper).toEqual(INSIDE.map(() => expect.closeTo(3.5 + 0.1644854, 4)));
  });

  test("the interval widens away from the stations", async () => {
    const vs = (lon, lat) => 3.5 + 0.1 * Math.sin(2 * lon) * Math.cos(3 * lat);
    const places = lattice([0, -2, 4, 2], 0.5);
    const model = await add(stations(places, (lon, lat) => uniform(vs(lon, lat), { vs_sd: 0.01 })), {
      settings,
    });
    const { sd, nearestStationKm } = await model.points(atDepth([[4, 0], [4.25, 0], [4.5, 0]]));
    expect(nearestStationKm).toEqual([0, 27.8, 55.6].map((km) => expect.closeTo(km, 1)));
    expect([0.0099 < sd[0], sd[0] < sd[1], sd[1] < sd[2]], `${sd}`).toEqual([true, true, true]);
  });

  test("cross-validation of white noise cannot beat the noise, and names a wild station", async () => {
    const noise = new Random(22);
    const rows = stations(SCATTER, (_lon, _lat, i) => uniform(i === 40 ? 4.5 : noise.normal(3.5, 0.05)));
    const report = await (await add(rows, { settings })).json("/validation");
    expect(report.rms).toBeGreaterThan(Math.sqrt(0.05 ** 2 + 1 / SCATTER.length) * 0.9);
    expect(report.outliers[0].id).toBe("S40");
  });
});
