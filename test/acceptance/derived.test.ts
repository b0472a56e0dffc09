import { mean, range } from "d3-array";
import { decode } from "fast-png";
import { describe, expect, test } from "vitest";
import { Random } from "../../src/numerics/random.ts";
import { openService } from "./service.ts";
import { lattice, profile, stations, uniform } from "./tables.ts";

const { add } = await openService();
const PLACES = lattice([0, 0, 2, 2], 1);

const random = new Random(11);
/** Sediment from 0.5 to 3 km/s, a crust that is linear from `top` to `base`, and a constant mantle. */
const DRAWS = range(37).map((draw) => ({
  draw,
  weight: 1 + draw % 4,
  sediment: Math.exp(random.normal(0.7, 0.3)),
  moho: random.normal(36, 3),
  top: random.normal(3.4, 0.05),
  base: random.normal(3.85, 0.05),
  mantle: random.uniform(4.35, 4.6),
}));
const crustAt = ({ sediment, moho, top, base }, depth) =>
  top + (base - top) * (depth - sediment) / (moho - sediment);

const rowsOf = (withMoho) =>
  DRAWS.flatMap(({ draw, weight, sediment, moho, top, base, mantle }) =>
    profile([[0, 0.5], [sediment, 3], [sediment, top], [moho, base], [moho, mantle], [80, mantle]], {
      draw,
      weight,
      sediment,
      ...(withMoho && { moho }),
    })
  );

/** The weights total 91, so no quantile used here falls on a step of the empirical distribution. */
function byHand(valueOf) {
  const values = DRAWS.flatMap((draw) => Array(draw.weight).fill(valueOf(draw))).sort((a, b) => a - b);
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const sd = Math.hypot(...values.map((value) => value - mean)) / Math.sqrt(values.length);
  const [lower, median, upper] = [0.05, 0.5, 0.95].map((p) => values[Math.floor(p * values.length)]);
  return Object.fromEntries(
    Object.entries({ mean, sd, lower, median, upper }).map((
      [name, value],
    ) => [name, expect.closeTo(value, 3)]),
  );
}

const jump = (draw) => draw.mantle - crustAt(draw, draw.moho - 4);

// Every station has the same draws, so interpolation adds nothing to them.
describe("between stations that give a Moho", async () => {
  const model = await add(stations(PLACES, () => rowsOf(true)));

  test.each([
    ["20", (draw) => crustAt(draw, 20)],
    ["18:22", (draw) => crustAt(draw, 20)],
    ["20:60", (d) => ((d.moho - 20) * crustAt(d, (20 + d.moho) / 2) + (60 - d.moho) * d.mantle) / 40],
    ["moho-4", (draw) => crustAt(draw, draw.moho - 4)],
    ["moho+4", (draw) => draw.mantle],
    ["moho 4", (draw) => draw.mantle],
    ["moho-4:moho", (draw) => crustAt(draw, draw.moho - 2)],
    ["sediment:moho", ({ top, base }) => (top + base) / 2],
  ])("Vs at depth %j is computed from each draw", async (depth, valueOf) => {
    expect(await model.point(0.6, 1.3, depth)).toMatchObject(byHand(valueOf));
  });

  test("among the draws' Mohos, Vs spans crust and mantle, and is placed to within the 1 km between levels", async () => {
    const at = (km) => (draw) => draw.moho > km ? crustAt(draw, km) : draw.mantle;
    const meanAt = (km) => mean(DRAWS.flatMap((draw) => Array(draw.weight).fill(at(km)(draw))));
    const answer = await model.point(0.6, 1.3, 36);
    const { lower, upper } = byHand(at(36));
    expect(answer).toMatchObject({ lower, upper });
    expect(answer.mean).toBeGreaterThan(meanAt(35.5));
    expect(answer.mean).toBeLessThan(meanAt(36.5));
  });

  test.each([
    ["moho", "km", ({ moho }) => moho],
    ["sediment", "km", ({ sediment }) => sediment],
    ["moho_jump", "km/s", jump],
    ["Z2.5", "km", ({ sediment }) => 0.8 * sediment],
    ["upper_crust", "km/s", ({ top, base }) => top + (base - top) / 6],
    ["middle_crust", "km/s", ({ top, base }) => top + (base - top) / 2],
    ["lower_crust", "km/s", ({ top, base }) => top + 5 * (base - top) / 6],
  ])("%s is computed from each draw", async (variable, unit, valueOf) => {
    const answer = await model.point(0.6, 1.3, undefined, { variable });
    expect(answer).toMatchObject({ unit, ...byHand(valueOf) });
    expect(answer).not.toHaveProperty("picked");
  });
});

describe("where stations give no Moho", async () => {
  const model = await add(stations(PLACES, () => rowsOf(false)));

  test("none is picked unasked", async () => {
    const response = await model.request("/point", { lon: 1, lat: 1, depth: "moho-4" });
    expect(response.status).toBe(400);
    expect((await response.json()).detail).toMatch(/pick/);
    expect((await model.json("/profile", { lon: 1, lat: 1 })).surfaces).not.toHaveProperty("moho");
  });

  test.each([["vs:4.2", /picked.*4\.2/], ["gradient", /picked.*rise/]])(
    "%s picks one in each draw, and all that rests on it says so",
    async (pick, rule) => {
      const picked = expect.stringMatching(rule);
      for (
        const [query, valueOf] of [
          [{ variable: "moho" }, ({ moho }) => moho],
          [{ variable: "moho_jump" }, jump],
          [{ depth: "moho+4" }, ({ mantle }) => mantle],
        ]
      ) {
        expect(await model.point(0.6, 1.3, undefined, { ...query, pick })).toMatchObject({
          picked,
          ...byHand(valueOf),
        });
      }
      expect((await model.json("/profile", { lon: 1, lat: 1, pick })).surfaces.moho).toMatchObject({
        picked,
      });
      expect((await model.json("/transect", { line: "0,0,2,2", pick })).surfaces.moho).toMatchObject({
        picked,
      });
      expect(JSON.stringify(await model.json("/legend.json", { variable: "moho", pick }))).toMatch(/picked/i);
    },
  );
});

test("without draws, a depth average keeps the whole error", async () => {
  const rows = [{ depth: 0, vs: 3, vs_sd: 0.1 }, { depth: 40, vs: 4, vs_sd: 0.3 }];
  const { mean, sd, upper } = await (await add(stations(PLACES, () => rows))).point(0.6, 1.3, "0:40");
  expect([mean, sd, upper]).toEqual(
    [3.5, 0.2, 3.5 + 1.644854 * 0.2].map((value) => expect.closeTo(value, 4)),
  );
});

describe("one model minus another", async () => {
  const first = await add(stations(lattice([0, 0, 8, 2], 1), () => uniform(3.8, { vs_sd: 0.03 })));
  const second = await add(stations(lattice([0, 0, 2, 2], 0.5), () => uniform(3.5, { vs_sd: 0.04 })));

  test("is the difference of the means, with both errors, and names what was subtracted", async () => {
    const { version } = await second.json("");
    expect(await first.point(0.6, 1.3, 10, { minus: second.id })).toMatchObject({
      minus: `${second.id}@${version}`,
      mean: expect.closeTo(0.3, 4),
      sd: expect.closeTo(0.05, 4),
      lower: expect.closeTo(0.3 - 1.644854 * 0.05, 3),
    });
  });

  test("has no data where either has none", async () => {
    expect((await first.point(7, 1, 10, { minus: second.id })).mean).toBeNull();
    expect((await second.point(7, 1, 10, { minus: first.id })).mean).toBeNull();
  });
});

test("without draws, a Moho picked by gradient does not claim the stations' error", async () => {
  const rows = profile([[0, 3.5], [30, 3.8], [30, 4.4], [80, 4.4]], { vs_sd: 0.1 });
  const model = await add(stations(PLACES, () => rows));
  const answer = await model.point(0.6, 1.3, undefined, { variable: "moho", pick: "gradient" });
  expect(answer).toMatchObject({ mean: 30, uncertainty: "interpolation" });
});

describe("distributions", async () => {
  const gaussian = await add(
    stations(PLACES, (lon) => uniform(3.5, { vs_sd: lon < 1.5 ? 0.1 : 0.3, moho: 30, moho_sd: 2 })),
  );

  test("a profile's quantiles are those of the normal distribution", async () => {
    const { quantiles, surfaces } = await gaussian.json("/profile", {
      lon: 0,
      lat: 1,
      depths: "10",
      quantiles: "0.975,0.5,0.25",
    });
    const scores = [1.959964, 0, -0.67449];
    expect(quantiles.values).toEqual(scores.map((score) => [expect.closeTo(3.5 + 0.1 * score, 4)]));
    expect(surfaces.moho.quantiles).toEqual(scores.map((score) => expect.closeTo(30 + 2 * score, 4)));
    expect((await gaussian.request("/profile", { lon: 0, lat: 1, quantiles: "95" })).status).toBe(400);
  });

  test("a station's density counts its draws by weight", async () => {
    const rows = [[3.8, 1], [4.5, 3]].flatMap(([vs, weight], draw) => uniform(vs, { draw, weight }));
    const model = await add(stations([[0, 0]], () => rows));
    const [{ id }] = (await model.json("/stations")).features;
    expect((await model.json(`/stations/${encodeURIComponent(id)}`, { depths: "10,999", bins: 2 })).density)
      .toEqual({ edges: [3.8, 4.15, 4.5], probability: [[0.25, 0.75], [null, null]] });
  });

  test("a faded tile is opaque where the sd is low, and faint where it is high", async () => {
    const { data, channels } = decode(
      await gaussian.bytes("/tiles/7/64/63.png", { depth: 10, fade: "0.15,0.25" }),
    );
    // The tile starts at longitude 0, with 91 pixels a degree.
    expect([channels, data[4 * (200 * 256 + 10) + 3], data[4 * (200 * 256 + 182) + 3]]).toEqual([4, 255, 50]);
  });
});
