import { distance } from "@turf/turf";
import { expect, test } from "vitest";
import { NearestFinder } from "../../src/geo/nearest.ts";
import { chordToKm } from "../../src/geo/sphere.ts";
import { Random } from "../../src/numerics/random.ts";
import { NearestDistance } from "../../src/geo/nearest-one.ts";
import { distanceKm } from "../../src/geo/sphere.ts";

const random = new Random(2);
const scatter = (count, [west, south, east, north]) =>
  Array.from(
    { length: count },
    () => ({ lon: random.uniform(west, east), lat: random.uniform(south, north) }),
  );
const byDistance = (places, lon, lat) =>
  places.map((place, index) => ({ index, km: distance([lon, lat], [place.lon, place.lat]) }))
    .sort((a, b) => a.km - b.km);

test.each([
  ["across the antimeridian", [170, -10, 190, 10]],
  ["round the pole", [-180, 80, 180, 90]],
  ["over the globe", [0, -90, 360, 90]],
])("the nearest places %s are those of a full search", (_, bounds) => {
  const places = scatter(300, bounds);
  const finder = new NearestFinder(places);
  const [west, south, east, north] = bounds;
  const walk = Array.from({ length: 100 }, (_, i) => ({
    lon: west + (east - west) * i / 99,
    lat: south + (north - south) * i / 99,
  }));
  for (const { lon, lat } of [...walk, ...scatter(30, bounds)]) {
    const count = [1, 5, 24][Math.floor(random.uniform(0, 3))];
    const { index, chord } = finder.nearest(lon, lat, count);
    const expected = byDistance(places, lon, lat).slice(0, count);
    expect([...index]).toEqual(expected.map(({ index }) => index));
    expect(chordToKm(chord.at(-1))).toBeCloseTo(expected.at(-1).km, 6);
  }
});

test("on a lattice, where distances tie, an answer does not depend on earlier queries", () => {
  const places = Array.from({ length: 400 }, (_, i) => ({ lon: i % 20, lat: Math.floor(i / 20) - 10 }));
  const used = new NearestFinder(places);
  for (let lon = 0; lon < 19; lon += 0.25) {
    expect(used.nearest(lon, 0, 7)).toEqual(new NearestFinder(places).nearest(lon, 0, 7));
  }
});

test("many places at one position come in the order given", () => {
  const places = [...Array(40).fill({ lon: 5, lat: 5 }), ...scatter(40, [0, 0, 4, 4])];
  expect([...new NearestFinder(places).nearest(5, 5, 3).index]).toEqual([0, 1, 2]);
});

test("asking for more places than exist gives them all", () => {
  const finder = new NearestFinder([{ lon: 0, lat: 0 }, { lon: 1, lat: 0 }]);
  expect([...finder.nearest(0.9, 0, 24).index]).toEqual([1, 0]);
  expect([...new NearestFinder([]).nearest(0, 0, 24).index]).toEqual([]);
});

test("the places within a distance are those of a full search", () => {
  const places = scatter(300, [170, 50, 190, 70]);
  const expected = byDistance(places, 181, 60).filter(({ km }) => km <= 300).map(({ index }) => index);
  expect(expected.length).toBeGreaterThan(10);
  expect(new NearestFinder(places).within(181, 60, 300)).toEqual(expected);
});

test("the remembered distance to the nearest place is that of a full search", () => {
  const random = new Random(8);
  const places = Array.from(
    { length: 300 },
    () => ({ lon: random.uniform(170, 190), lat: random.uniform(60, 89) }),
  );
  const remembered = new NearestDistance(new NearestFinder(places), 70);
  for (let i = 0; i < 2000; i++) {
    const point = [random.uniform(i % 2 ? 165 : -200, i % 2 ? 195 : -150), random.uniform(50, 90)];
    expect(remembered.km(...point)).toBeCloseTo(
      Math.min(...places.map(({ lon, lat }) => distanceKm(point, [lon, lat]))),
      4,
    );
  }
});
