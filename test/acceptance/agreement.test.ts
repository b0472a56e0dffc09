import { range } from "d3-array";
import { describe, expect, test } from "vitest";
import { Random } from "../../src/numerics/random.ts";
import { testWith } from "../needs.ts";
import { readGeoTiff } from "./read-geotiff.ts";
import { COLOUR_ERROR, pixelOf, readPixel } from "./read-tile.ts";
import { openService } from "./service.ts";
import { METHODS, profile, stations } from "./tables.ts";

const STATISTICS = ["mean", "sd", "median", "lower", "upper"];
/** JSON is rounded, and rasters are float32. */
const DIGITS = 4;

const { add } = await openService();

/** Scattered stations with a sharp Moho, some of them offshore. */
function randomRows(random, [lon, lat], withDraws) {
  const places = range(30).map(() => [lon + random.uniform(-2, 2), lat + random.uniform(-1.5, 1.5)]);
  return stations(places, (x, y) => {
    const floor = x < lon - 1 ? 3 : 0;
    const [crust, mantle] = [random.normal(3.4 + 0.1 * (y - lat), 0.03), random.normal(4.4, 0.05)];
    const centre = random.normal(35 + 3 * (x - lon), 1);
    const column = (moho, shift, columns) =>
      profile([
        ...floor ? [[0, 0], [floor, 0]] : [],
        [floor, crust + shift],
        [moho, crust + 0.4],
        [moho, mantle - shift],
        [70, mantle],
      ], { moho, ...columns });
    return withDraws
      ? range(20).flatMap((draw) =>
        column(random.normal(centre, 2), 0.05 * Math.exp(random.normal()), { draw })
      )
      : column(centre, 0, { vs_sd: random.uniform(0.02, 0.08), moho_sd: 2 });
  });
}

const statisticsOf = (answer, pick = (value) => value) =>
  Object.fromEntries(STATISTICS.map((name) => [name, pick(answer[name])]));
const near = (point) => statisticsOf(point, (value) => value === null ? null : expect.closeTo(value, DIGITS));

describe.each([
  [1, [-110, 40]],
  [2, [179.5, -17]],
  [3, [0.3, 0.2]],
  [4, [205, 68]],
])("on random model %d, at %j", async (seed, centre) => {
  const model = await add(randomRows(new Random(seed), centre, seed % 2 === 1), {
    settings: { method: METHODS[seed - 1] },
  });
  const place = (random) => [centre[0] + random.uniform(-3, 3), centre[1] + random.uniform(-2.5, 2.5)];
  const oneOf = (random, values) => values[Math.floor(random.uniform(0, values.length))];

  test("point, batch, profile, transect and tile agree", async () => {
    const random = new Random(seed, "places");
    let covered = 0;
    for (let i = 0; i < 16; i++) {
      const z = Math.floor(random.uniform(2, 14));
      const { lon, lat } = pixelOf(z, ...place(random));
      const depth = oneOf(random, [2, 30, random.uniform(28, 42), random.uniform(0, 75)]);
      const level = oneOf(random, [0.5, 0.9, 0.73]);
      const point = await model.point(lon, lat, depth, { level });
      const where = `at ${lon}, ${lat}, ${depth} km`;
      if (point.mean !== null) covered++;

      const batch = await model.points([[...place(random), 5], [lon, lat, depth]], { level });
      expect(statisticsOf(batch, (values) => values[1]), where).toEqual(near(point));
      const column = await model.json("/profile", { lon, lat, depths: `0,${depth}`, level });
      expect(statisticsOf(column, (values) => values[1]), where).toEqual(near(point));
      const line = [place(random), [lon, lat], place(random)].join();
      const transect = await model.json("/transect", { line, depths: `${depth}`, level });
      const vertex = transect.distance.indexOf(transect.vertices[1]);
      expect(statisticsOf(transect, (values) => values[vertex][0]), where).toEqual(near(point));
      expect(statisticsOf(transect.surfaces.moho, (values) => values[vertex]), where)
        .toEqual(near(await model.point(lon, lat, undefined, { variable: "moho", level })));

      const stat = oneOf(random, STATISTICS);
      const rescale = [point[stat] - 0.003, point[stat] + 0.007];
      const pixel = await readPixel(model, z, [lon, lat], rescale, { depth, level, stat });
      if (point[stat] === null) expect(pixel, where).toBeNaN();
      else expect(Math.abs(pixel - point[stat]), `${stat} ${where}`).toBeLessThan(0.01 * COLOUR_ERROR);
    }
    expect(covered).toBeGreaterThan(5);
  });

  testWith("GDAL")("every pixel of a GeoTIFF is the point at its centre", async () => {
    const random = new Random(seed, "rasters");
    const depth = oneOf(random, ["moho-4", "18:22", "moho-4:moho"]);
    for (
      const query of [{ depth: random.uniform(28, 42) }, { depth, resolution: random.uniform(0.1, 0.3) }]
    ) {
      const { info, bands, centre } = await readGeoTiff(model, query);
      expect(info.coordinateSystem.wkt).toMatch(/ID\["EPSG",4326\]\]$/);
      expect(info.bands.map(({ description, type }) => [description, type]))
        .toEqual(STATISTICS.map((name) => [name, "Float32"]));
      const points = await model.points(
        range(bands.mean.length).map((pixel) => [...centre(pixel), query.depth]),
      );
      expect(points.mean.filter((value) => value !== null).length).toBeGreaterThan(100);
      for (const name of STATISTICS) {
        const differing = points[name].filter((value, pixel) =>
          value === null
            ? !Number.isNaN(bands[name][pixel])
            : !(Math.abs(value - bands[name][pixel]) < 10 ** -DIGITS)
        );
        expect(differing, name).toEqual([]);
      }
    }
  });
});
