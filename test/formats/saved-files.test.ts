// Synthetic files in the layouts that other programs write.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { utils, write } from "@e965/xlsx";
import { describe, expect, test } from "vitest";
import { readLayerTable } from "../../src/formats/models/layer-table.ts";
import { readCurve } from "../../src/formats/observations/curves.ts";
import { readSites } from "../../src/formats/places/sites.ts";
import { readPaths } from "../../src/formats/observations/paths.ts";
import { readPaths as readSources } from "../../src/formats/models/read.ts";
import { readText as readFileText } from "../../src/formats/table/read-text.ts";
import { scratchFolder } from "../store/scratch-store.ts";
import { HERE, plain, readText, refusal, stationsOf } from "./read-text.ts";

const near = (numbers) => numbers.map((number) => expect.closeTo(number, 6));
const curve = (text, kind = "rayleighPhase", options = {}) => readCurve(text, "f", kind, options, []);

describe("curves", () => {
  test.each([
    "Period (s) Phase velocity (km/s) Error (km/s)\n10 2.5 0.05\n20 4 0.08\n",
    "# Rayleigh phase velocity\n10 2.5 0.05\n20 4 0.08\n",
    "# Rayleigh wave phase velocity\n# period velocity sd\n10 2.5 0.05\n20 4 0.08\n",
    "# period vs velocity\n10 2.5 0.05\n15 -999 1\n20 4 0.08\n* from a synthetic survey\n",
    '"period" "c" "error (2 sigma)"\n"1" 10 2.5 0.1\n"2" 20 4 0.16\n',
    "period c c-sd c+sd\n10 2.5 2.45 2.55\n20 4 3.92 4.08\n",
    "period c sigma_ln\n10 2.5 0.02\n20 4 0.02\n",
    "T U dU c dc\n10 2 0.3 2.5 0.05\n20 3 0.3 4 0.08\n",
    "period,love_phase,love_sd,rayleigh_phase,rayleigh_sd\n10,3,1,2.5,0.05\n20,4.4,1,4,0.08\n",
    "wavelength [m]\tvelocity [m/s]\tsd [m/s]\n25000\t2500\t50\n80000\t\t4000\t80\n",
    "f(mHz) slowness(s/km) sd\n100 0.4 0.008\n50 0.25 0.005\n",
    "frequency velocity cov\n0.1 2.5 0.02\n0.05 4 0.02\n",
    "period c c_min c_max\n10 2.5 2.45 2.55\n20 4 3.9 4.06\n",
    "period velocity sd mode\n10 2.5 0.05 0\n10 3.9 0.05 1\n20 4 0.08 0\n",
    "# Love\n10 3 0.1\n# Rayleigh\n10 2.5 0.05\n20 4 0.08\n",
    "# | Frequency (Hz) | Slowness (s/m) | Stddev (s/m) | Weight |\n0.1 0.0004 8e-6 1\n0.05 0.00025 5e-6 1\n",
    // Dinver 3's factor for 2% is (1.02 + 1 / 0.98) / 2, and its last column says which rows are valid.
    "# | Frequency (Hz) | Slowness (s/m) | Stddev | Weight | \n0.1 0.0004 1.020204082 1 1\n0.07 0.1 1.1 1 0\n0.05 0.00025 1.020204082 1 1\n",
  ])("%j is 2.5 km/s at 10 s and 4 at 20 s, to 2%", (text) => {
    expect(curve(text)).toEqual({ x: near([10, 20]), value: near([2.5, 4]), sd: near([0.05, 0.08]) });
  });

  test("gpdc's output gives the fundamental mode of the wave asked for", () => {
    const text = "# 2 Rayleigh dispersion mode(s)\n# Mode 0\n5 0.004\n# Mode 1\n5 0.002\n" +
      "# 1 Love dispersion mode(s)\n# Mode 0\n5 0.005\n";
    expect(curve(text, "rayleighPhase", { errorFloor: 0.01 })).toMatchObject({ x: [0.2], value: [0.25] });
    expect(curve(text, "lovePhase", { errorFloor: 0.01 })).toMatchObject({ x: [0.2], value: [0.2] });
  });

  test.each([undefined, [1, 2, 3]])(
    "Geopsy's H/V has its sd from Min and Max, with columns %j",
    (columns) => {
      expect(curve("# Frequency\tAverage\tMin\tMax\n2\t4\t3.2\t5\n", "hv", { columns }))
        .toEqual({ x: [0.5], value: [4], sd: near([0.9]) });
    },
  );

  test.each([
    ["period phase group\n10 3.2 2.9\n", /no standard deviations/],
    ["period group_velocity sd\n10 2.9 0.02\n", /of group velocity, not phase/],
    ["station period velocity sd\nA 10 3 0.1\nB 20 3.5 0.1\n", /line 3: the station changes/],
    ["# measured against frequency in Hz\n1 3 0.1\n2 3.1 0.1\n", /frequency=1.*period=1/],
    ["# period phase sd\n10 3 0.1\n# period group sd\n10 2.8 0.1\n", /line 3: the header changes/],
  ])("%j is refused", (text, reason) => expect(() => curve(text)).toThrow(reason));

  test("H/V with no errors asks for the flag that gives them", () => {
    expect(() => curve("period hv\n10 0.9\n", "hv", { flags: "hv" })).toThrow(/--hv-error/);
    expect(curve("period hv\n10 0.9\n", "hv", { flags: "hv", errorFloor: 0.1 }).sd).toEqual([0.1]);
  });
});

describe("layers", () => {
  const read = (text, file = "f", columns) => readLayerTable(text, file, [], columns);

  test.each([
    "0 6 3.5 2.7\n20 6 3.5 2.7\n20 8 4.5 3.3\n",
    "# depth vp vs density\n0 6 3.5 2.7\n20 8 4.5 3.3\n",
    "rho vs vp/vs bottom\n2.7 3.5 1.7142857142857142 20\n3.3 4.5 1.7777777777777777 NaN\n",
    "2\n20000 6000 3500 2700\n0 8000 4500 3300\n",
    "h,vp (m/s),vs (m/s),rho\n20,6000,3500,2.7\nhalf-space,8000,4500,3.3\n",
    "depth vp vs rho\n0 6 3.5 2.7\n-20 8 4.5 3.3\n",
    "radius,vp,vs,rho\n6351,8,4.5,3.3\n6351,6,3.5,2.7\n6371,6,3.5,2.7\n",
    `MODEL.01\nSynthetic\nISOTROPIC\nKGS\nFLAT EARTH\n1-D\nCONSTANT VELOCITY\nH VP VS RHO\n-20 6 3.5 2.7\n0 8 4.5 3.3\n`,
  ])("%j is 20 km of crust", (text) => {
    const { thickness, vp, vs, density } = plain(read(text));
    expect([thickness, vp, vs, density]).toEqual([[20, 0], [6, 8], [3.5, 4.5], [2.7, 3.3]]);
  });

  test.each([
    ["20 2.7 6 3.5\n0 3.3 8 4.5\n", /--columns thickness,density,vp,vs if/],
    ["20 3.5 1.75 2.7\n0 4.5 1.8 3.3\n", /--columns thickness,vs,vpvs,density if/],
    ["6371 6 3.5 2.7\n6351 6 3.5 2.7\n6351 8 4.5 3.3\n", /--columns radius=1/],
    ["20 6 3.5 2.7\n0 8 4.5 3.3\n30 6 3.5 2.7\n0 8 4.5 3.3\n", /line 3: a second model/],
  ])("%j is refused", (text, reason) => expect(() => read(text)).toThrow(reason));

  test("a gradient keeps its vertical travel time", () => {
    const { thickness, vs } = read("P\nS\n0 4 2 2.5\n30 7 4 2.9\n", "m.tvel");
    const seconds = thickness.reduce((sum, km, i) => sum + km / vs[i], 0);
    expect(seconds).toBeCloseTo(30 / 2 * Math.log(4 / 2), 4);
  });
});

describe("stations", () => {
  test("names before the numbers and remarks after them lose no row", async () => {
    const columns = { station: "1", lon: "2", lat: "3", moho: "4" };
    const stations = await stationsOf("AA 10 0 30 of two words\nBB 11 0 31\nCC 12 1 32 see 2004\n", {
      columns,
    });
    expect(stations.map(({ id, surfaces }) => [id, surfaces.moho.mean])).toEqual([["AA", 30], ["BB", 31], [
      "CC",
      32,
    ]]);
  });

  test("a last column of names may have spaces in them", async () => {
    const stations = await stationsOf("lon lat moho station\n1 2 30 Mount Hood\n3 4 31 Mount Adams\n");
    expect(stations.map(({ id }) => id)).toEqual(["Mount Hood", "Mount Adams"]);
  });

  test("headings may rest on their units", async () => {
    const { units } = await readText("depth p(km/s) s(km/s) g/cm^3\n0 6 3.5 2.7\n>\n9 7 4 3\n", HERE);
    expect(units).toEqual({ vp: "km/s", vs: "km/s", density: "g/cm3" });
  });

  test("a lone depth is the surface that the message asks for", async () => {
    const text = "lon,lat,depth,stddev\n1,2,41,2\n";
    expect((await refusal(readText(text))).reason).toMatch(/--variable moho/);
    expect((await stationsOf(text, { variable: "moho" }))[0].surfaces.moho).toMatchObject({
      mean: 41,
      sd: 2,
    });
  });

  test("names that differ only in case draw a warning", async () => {
    const { warnings } = await readText("station,lon,lat,depth,vs\nAB,1,2,0,3\nAb,1,2,9,4\n");
    expect(warnings.join()).toMatch(/"AB" \(line 2\) and "Ab" \(line 3\)/);
  });

  test("Geopsy's models are draws, in kilometres", async () => {
    const text =
      "# Layered model 1: value=0.3\n2\n5 400 200 1900\n0 900 450 2000\n2\n7 440 220 1900\n0 990 500 2000\n";
    const [{ profiles }] = await stationsOf(text, { ...HERE, maxDepthKm: 0.02 });
    expect(profiles.vs).toMatchObject({
      depth: [0, 0.005, 0.005, 0.02, 0, 0.007, 0.007, 0.02],
      value: [0.2, 0.2, 0.45, 0.45, 0.22, 0.22, 0.5, 0.5],
    });
    expect((await refusal(readText(text.slice(0, -15), HERE))).reason).toMatch(/cut short/);
  });
});

test("a station list and a table of paths heed the hemispheres in their headings", async () => {
  expect(await readSites("Station,Lat (S),Lon (W),elevation (km)\nA,33,70,1.2\n", "f"))
    .toEqual([{ id: "A", lon: -70, lat: -33, elevationM: 1200 }]);
  const paths = (text) => readPaths(text, "f", { period: 20 }, []).get(20);
  expect(paths("lon_s (W),lat_s,lon_r (W),lat_r,c\n70,33,71,34,3.5\n")).toMatchObject([{
    from: [-70, 33],
    to: [-71, 34],
  }]);
  expect(() => paths("lon1,lat1,lon2,lat2,wave,c\n0,0,1,1,R,3.2\n0,0,1,1,L,3.7\n")).toThrow(
    /line 3: .*one wave/,
  );
});

describe.each(["xlsx", "xls", "ods"])("a workbook saved as %s", (bookType) => {
  function save(sheets) {
    const book = utils.book_new(), file = join(scratchFolder(), `book.${bookType}`);
    for (const [name, rows] of Object.entries(sheets)) {
      utils.book_append_sheet(book, utils.aoa_to_sheet(rows, { origin: "B2" }), name);
    }
    writeFileSync(file, write(book, { bookType, type: "buffer" }));
    return file;
  }
  const moho = (km) => [["Synthetic, for tests"], ["Station", "Lon", "Lat", "Moho (km)"], ["A, B", 1, 2, km]];

  test("gives its one table, with all the digits of its numbers", async () => {
    const file = save({ Notes: [["Nothing but words"]], Data: moho({ t: "n", v: 30.123456, z: "0.0" }) });
    expect((await readSources([file])).stations).toMatchObject([{
      id: "A, B",
      surfaces: { moho: { mean: 30.123456 } },
    }]);
  });

  test("of several tables is refused until one is named", async () => {
    const file = save({
      Old: moho(30),
      Curve: [["period", "c", "sd"], [10, 3, { t: "n", v: 0.02, z: "0%" }]],
    });
    const named = /as in "(.*)"/.exec((await refusal(readSources([file]))).reason)[1];
    expect((await readSources([named])).stations[0].surfaces.moho.mean).toBe(30);
    expect(curve(await readFileText(`${file}#Curve`))).toEqual({ x: [10], value: [3], sd: near([0.06]) });
  });

  test("has a bad cell refused by its row", async () => {
    expect(await refusal(readSources([save({ Data: [...moho(30), ["C", 3, 4, "deep"]] })]))).toMatchObject({
      line: 5,
    });
  });
});
