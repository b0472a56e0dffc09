import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readCurve, readCurves } from "../../src/formats/observations/curves.ts";
import { readMapCells } from "../../src/formats/observations/map-file.ts";
import { listMaps } from "../../src/formats/observations/map-folder.ts";
import { contiguousUs } from "../../src/formats/places/outline.ts";
import { readReceiverFunction } from "../../src/formats/observations/receiver-function.ts";
import { readSites } from "../../src/formats/places/sites.ts";
import { readRunFile } from "../../src/formats/observations/run-file.ts";
import { distanceKm } from "../../src/geo/sphere.ts";
import { blend } from "../../src/observations/blend.ts";
import { mapSampler } from "../../src/observations/dispersion-map.ts";
import { gridNodes } from "../../src/observations/nodes.ts";
import { scratchFolder } from "../store/scratch-store.ts";

const phase = (text, options = {}) => readCurve(text, "f.txt", "rayleighPhase", options, []);

describe("curves", () => {
  test.each([
    "10 3.1 0.02\n20 3.5 0.04\n",
    "# my station\r\nperiod,velocity,sd\r\n20,3.5,0.04\r\n\r\n10,3.1,0.02\r\n",
    "T;c;err\n10;3,1;0,02\n20;3,5;0,04\n",
    "10 3100 20\n15 NaN NaN\n20 3500 40\n",
    "c\tsigma\tperiod\n3.1\t0.02\t10\n3.5\t0.04\t20\n",
    "freq,c,sd\n0.1,3.1,0.02\n0.05,3.5,0.04\n",
    "SURF96 R C X 0 20 3.5 0.4E-01 8.5\nSURF96 R U X 0 20 3 0.1\nSURF96 R C X 1 9 4 0.1\n\nSURF96 R C X 0 10 3.1 0.02\n",
  ])("%j is the same curve", (text) => {
    expect(phase(text)).toEqual({ x: [10, 20], value: [3.1, 3.5], sd: [0.02, 0.04] });
  });

  test.each([
    ["10 3.1\n", /no standard deviations/],
    ["10 3.0 3.1 0.02\n", /4 columns/],
    ["10 3.1 0.02\n20 3.5\n", /line 2: the row has 2 of 3/],
    ["10 3.1x 0.02\n20 3.5 0.02\n", /line 1: "3.1x" .* is not a number/],
    ["10 3.1 0\n", /line 1: the standard deviation/],
    ["10 3.1 20\n", /645% of the values/],
    ["3.1 20 0.02\n", /no velocity/],
    ["SURF96 L C X 0 20 3.5 0.04\n", /no rayleighPhase lines. It has: lovePhase/],
  ])("%j is refused", (text, reason) => expect(() => phase(text)).toThrow(reason));

  test("columns, a floor, logarithms and repeats", () => {
    expect(phase("10 9 3.1 0.001\n", { columns: [1, 3, 4], errorFloor: 0.01 }))
      .toEqual({ x: [10], value: [3.1], sd: [0.01] });
    expect(readCurve("10 -0.30103 0.1\n", "f", "hv", { log10: true }, []).value[0]).toBeCloseTo(0.5, 5);
    const { loveGroup } = readCurves("SURF96 L U X 0 9 3 0.01\nSURF96 L U X 0 9 3.2 0.01\n", "f", {}, []);
    expect([loveGroup.value[0], loveGroup.sd[0]]).toEqual([expect.closeTo(3.1, 9), expect.closeTo(0.1, 9)]);
  });
});

test("a receiver function's convention is stated or said aloud", () => {
  const warnings = [];
  const header = "# ray_parameter: 6.6717 s/deg\n# gaussian: 2.5\n# amplitude: area\n";
  const stated = readReceiverFunction(`${header}0 1.4105 0.14105\n`, "f", {}, warnings);
  expect([stated.value[0], stated.sd[0], stated.rayParameter]).toEqual(
    [1, 0.1, 0.06].map((v) => expect.closeTo(v, 4)),
  );
  expect(warnings).toEqual([]);
  expect(readReceiverFunction("0 0.4 0.02\n", "f", { gaussian: 1 }, warnings).value).toEqual([0.4]);
  expect(warnings).toEqual([expect.stringMatching(/0.06 s\/km; amplitudes for a Gaussian of unit peak/)]);
});

describe("maps", () => {
  const rows = (row) => [0, 1, 2, 3, 4].map(row).join("\n");

  test("USANT15 is in percent, at geocentric latitudes", () => {
    const [cell] = readMapCells(`#PVELREF: 3.0\n${rows((i) => `45 ${i} 0.25 -0.1E+02`)}`, "f", "usant15");
    expect(cell).toEqual({ lon: 0, lat: expect.closeTo(45.1924, 3), value: 2.7 });
  });

  test("cells without rays or values are no measurements", () => {
    expect(readMapCells(rows((i) => `45 ${i} 3 ${i ? 51 : 50}`), "f", "natomo")).toHaveLength(4);
    expect(readMapCells(rows((i) => `45 ${i} ${i ? 3 : "NaN"}`), "f", "aswms")).toHaveLength(4);
  });

  test("NATOMO's names count the lines of its list of periods", async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "per.uniq"), "2.0\n2.1\n");
    writeFileSync(join(folder, "vc_001_001.xyz.gz"), gzipSync(""));
    expect(await listMaps(folder, "natomo", "rayleighGroup")).toMatchObject([{ period: 2.1 }]);
    await expect(listMaps(folder, "natomo", "rayleighPhase")).rejects.toThrow(/holds rayleighGroup/);
  });

  test("a map gives its cells' values, and nothing beyond them", () => {
    const cells = Array.from(
      { length: 81 },
      (_, i) => ({ lon: i % 9, lat: Math.floor(i / 9), value: 3 + i % 9 / 10 }),
    );
    const at = mapSampler({ period: 10, cells });
    expect(at({ lon: 4, lat: 4 })).toBeCloseTo(3.4, 6);
    expect(at({ lon: 4.5, lat: 4.5 })).toBeCloseTo(3.45, 4);
    expect(at({ lon: 9, lat: 4 })).toBeNaN();
    expect(mapSampler({ period: 10, cells }, 250)({ lon: 4, lat: 4 })).toBeCloseTo(3.4, 6);
  });

  test("blending fades from one curve to the other, and counts their disagreement", () => {
    const flat = (x, value) => ({ x, value: x.map(() => value), sd: x.map(() => 0.03) });
    const { x, value, sd } = blend([flat([1, 10, 20, 40], 3), flat([10, 40, 400], 3.08)]);
    expect(x).toEqual([1, 10, 20, 40, 400]);
    expect(value).toEqual([3, 3, 3.04, 3.08, 3.08].map((v) => expect.closeTo(v, 2)));
    expect([sd[0], sd[2]]).toEqual([expect.closeTo(0.03, 9), expect.closeTo(0.05, 9)]);
  });
});

test("nodes keep their spacing, and fill the area of the contiguous US", async () => {
  const outline = await contiguousUs();
  const nodes = gridNodes(outline.bounds, 100).filter(outline.holds);
  // 7.8 million square kilometres, without the Great Lakes.
  expect(Math.abs(nodes.length - 780)).toBeLessThan(20);
  const [a, b, ...others] = gridNodes([179, 60, -177, 60], 100);
  expect(distanceKm([a.lon, a.lat], [b.lon, b.lat])).toBeCloseTo(100, 0);
  expect(others).toHaveLength(1);
});

test.each([
  "station lon lat\nTA.A 250 40\n",
  "# name lat lon\nTA.A 40 -110\n",
  "Network,Station,Latitude,Longitude\nTA,A,40,-110\n",
  "#Network|Station|Latitude|Longitude|StartTime\nTA|A|40|-110|2010\nTA|A|41|-110|2005\n",
])("%j places one station", async (text) => {
  expect(await readSites(text, "f")).toEqual([{ id: "TA.A", lon: -110, lat: 40 }]);
});

test.each([
  ['stations = "s"\n[[data]\n', /r.toml, line 2/],
  [
    'stations = "s"\n[[data]]\nmaps = "m"\nformat = "aswms"\nkind = "rayleigh-phase"\n',
    /data\[1\]: maps give no errors/,
  ],
  ['stations = "s"\n[[data]]\nfiles = "m"\nkind = "rf"\ngausian = 1\n', /gausian/],
  ['[[data]]\nsurf96 = "m"\n', /either stations or a \[grid\]/],
])("the run file %j is refused", (text, reason) => expect(() => readRunFile(text, "r.toml")).toThrow(reason));
