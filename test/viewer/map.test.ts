import { Buffer } from "node:buffer";
import { decode } from "fast-png";
import { fromArrayBuffer } from "geotiff";
import { expect, test } from "vitest";
import { createApp } from "../../routes/app.ts";
import { withPeriod } from "../../src/tomography/period-model.ts";
import { densityPixels, profileDomain } from "../../src/figures/posterior-shape.ts";
import { surfaceBins } from "../../src/figures/spread.ts";
import { importGrid } from "../../src/workflows/import/grid.ts";
import { importStations } from "../../src/workflows/import/stations.ts";
import { testWith } from "../needs.ts";
import { lattice, rampVs, station } from "../routes/served-models.ts";
import { TOKEN, viewer } from "./browser.ts";
import { readPlot } from "./read-plot.ts";

const MARKUP = "<img src=x>~&";
const POLL = { timeout: 15_000 };
const inBrowser = testWith("Chromium");

// `us` has Vs = 3 + 0.02 depth + 0.1 (lat - 38) with an sd of 0.1, and a Moho that deepens eastward.
const open = viewer(async (store) => {
  const set = lattice(rampVs);
  for (const { lon, surfaces } of set.stations) surfaces.moho.mean = 30 + 2 * (lon + 110);
  set.stations[12].id = MARKUP;
  const settings = { method: "linear" };
  await importStations(store, "us", set, {
    title: `Ramp ${MARKUP}`,
    credit: `By ${MARKUP}`,
    caveats: [`Mind ${MARKUP}`],
    settings,
  });
  const across = lattice(rampVs, 178);
  for (const station of across.stations) station.profiles = {};
  await importStations(store, "dateline", { ...across, units: { moho: "km" } }, { settings });
  const tiny = Array.from(
    { length: 9 },
    (_, i) => station(`T${i}`, 7 + 0.002 * (i % 3), 46 + 0.0014 * Math.floor(i / 3), () => 0.3),
  );
  for (const site of tiny) [site.surfaces, site.profiles.vs.depth] = [{}, Float32Array.of(0, 0.05)];
  await importStations(store, "site", { stations: tiny, units: { vs: "km/s" }, warnings: [] }, { settings });
  const plane = (value) => ({ mean: new Float32Array(9).fill(value), sd: new Float32Array(9).fill(0.05) });
  const nodes = { step: 1, firstColumn: 10, firstRow: 40, columns: 3, rows: 3 };
  const map = {
    lattice: nodes,
    ...plane(3.5),
    anisotropy: [plane(1), plane(2)],
    rhat: { mean: plane(1).mean },
  };
  await importGrid(store, "waves", { ...withPeriod(undefined, 20, map), synthetic: true });

  // At 10 s the averages are 2% fast at N30E, and too uncertain east of 178 W. 20 s has no averages.
  const wide = { step: 0.5, firstColumn: 352, firstRow: 116, columns: 17, rows: 9 };
  const term = (value, east = 0.05) => ({
    mean: new Float32Array(153).fill(value),
    sd: Float32Array.from({ length: 153 }, (_, node) => node % 17 > 12 ? east : 0.05),
  });
  const plain = { lattice: wide, ...term(3.5) }, raw = { ...plain, anisotropy: [term(0), term(-1)] };
  const averaged = { ...raw, averagedAnisotropy: [term(1, 2), term(Math.sqrt(3), 2)] };
  const fabric = withPeriod(withPeriod(withPeriod(undefined, 10, averaged), 20, raw), 30, plain);
  await importGrid(store, "fabric", { ...fabric, synthetic: true });
});

/** The pixel of a place, by the Web Mercator formulas, on a map centred on 110 W, 40 N at zoom 6. */
const CAMERA = "map=-110,40,6";
async function pixel(page, lon, lat) {
  const { x, y, width, height } = await page.locator(".map").boundingBox();
  const north = (degrees) => Math.asinh(Math.tan(degrees * Math.PI / 180)) / (2 * Math.PI);
  return [x + width / 2 + 16384 * (lon + 110) / 360, y + height / 2 - 16384 * (north(lat) - north(40))];
}

function expectNear(actual, expected, tolerance) {
  expect(actual).toHaveLength(expected.length);
  expect(Math.max(...actual.map((value, i) => Math.abs(value - expected[i])))).toBeLessThan(tolerance);
}

inBrowser("a drawn line is plotted with the API's numbers, follows a drag, and is exported", async () => {
  const { page, api, field, sees, save } = await open(`#style=plain&section_rescale=3,4.6&${CAMERA}`);
  await sees(".legend", "Vs at 10 km");
  await page.getByRole("button", { name: "Draw a section" }).click();
  await page.mouse.click(...await pixel(page, -111.5, 38.5));
  await page.mouse.click(...await pixel(page, -110, 41.5));
  await page.mouse.dblclick(...await pixel(page, -108.5, 39.5));
  await sees(".section-panel .figure", "Vertical exaggeration");
  expectNear(field("line").split(",").map(Number), [-111.5, 38.5, -110, 41.5, -108.5, 39.5], 0.04);

  const answer = await api(`us/transect?line=${field("line")}`);
  const plot = await page.locator(".section-panel .figure").evaluate(readPlot);
  const { lower, upper, median } = answer.surfaces.moho;
  [lower, upper, median].forEach((depths, i) => expectNear(plot.lines[i].map(([, y]) => y), depths, 0.01));
  expectNear(plot.lines[2].map(([x]) => x), answer.distance, 0.01);
  expect(plot.stations).toEqual(answer.stations.map(({ id }) => id));

  // Each pixel's colour is looked up in the colour bar, which runs from 3 to 4.6.
  const [fill, bar] = plot.images.map((url) => decode(Buffer.from(url.split(",")[1], "base64")));
  const color = (image, x, y) =>
    image.data.subarray(image.channels * (y * image.width + x)).subarray(0, 3).join();
  const ramp = Array.from({ length: bar.width }, (_, x) => color(bar, x, 0));
  for (let i = 1; i < answer.distance.length - 1; i += 5) {
    for (let d = 3; d < answer.depth.length - 1; d += 20) {
      const x = Math.floor(fill.width * answer.distance[i] / answer.distance.at(-1));
      const shown = color(fill, x, Math.floor(fill.height * answer.depth[d] / 60));
      expect(Math.abs(3 + 1.6 * ramp.indexOf(shown) / bar.width - answer.mean[i][d])).toBeLessThan(0.015);
    }
  }

  await page.mouse.move(...await pixel(page, -110, 41.5));
  await sees(".section-cursor .readout", "Moho: 30.0 km");
  await page.mouse.down();
  await page.mouse.move(...await pixel(page, -111, 41), { steps: 3 });
  await sees(".section-panel .figure", /11(1|0\.9\d|1\.0\d)°W, 4(1|0\.9\d|1\.0\d)°N/);
  await page.mouse.up();
  await expect.poll(() => Number(field("line").split(",")[2]), POLL).toBeCloseTo(-111, 1);
  await page.goBack();
  await expect.poll(() => Number(field("line").split(",")[2]), POLL).toBeCloseTo(-110, 1);

  await page.getByRole("button", { name: "Crust + mantle" }).click();
  await sees(".section-panel .figure", "Mantle: perturbation");
  const label = await page.locator(".section-panel text", { hasText: "Mantle: perturbation" }).textContent();
  expect(String(await save("Save the section as SVG"))).toContain(label);
  const rows = String(await save("Save the section as CSV")).trim().split("\n");
  expect(rows).toHaveLength(1 + answer.distance.length * (answer.depth.length + 1));
});

inBrowser("a click gives a profile with both bands, and a station gives its own posterior", async () => {
  const { page, api, field, sees, save } = await open(`#${CAMERA}`);
  await sees(".legend", "Vs at 10 km");
  await page.mouse.move(...await pixel(page, -110.5, 40.5));
  await sees(".map-panel .readout", /3\.45 km\/s.*90% interval/);
  await page.mouse.click(...await pixel(page, -110.5, 40.5));
  await sees(".profile-panel .figure", "50% interval");
  const [lon, lat] = field("at").split(",");
  const figure = page.locator(".profile-panel .figure");
  const { lines, areas } = await figure.evaluate(readPlot);
  expectNear(lines[0].map(([vs]) => vs), lines[0].map(([, depth]) => rampVs(lat, depth)), 0.002);
  for (const [i, level] of [0.9, 0.5].entries()) {
    const { lower, upper } = await api(`us/profile?lon=${lon}&lat=${lat}&level=${level}`);
    expectNear(areas[i].map(([vs]) => vs), [...upper, ...lower.reverse()], 0.001);
  }

  await page.getByRole("button", { name: "Pin to compare" }).click();
  await page.mouse.click(...await pixel(page, -110, 40));
  await sees(".profile-panel .figure", "Posterior density");
  await page.getByRole("button", { name: "Pin to compare" }).click();
  await page.reload();
  // A Gaussian's 90% interval is 1.645 sd either side.
  await sees(".profile-panel .figure", /Station <img src=x>~&: 30.0 km \(90% interval 26.7 ?to ?33.3\)/);
  expect(await page.locator(".probes li").count()).toBe(2);
  expect(String(await save("Save the profile as SVG"))).toContain("Station &lt;img src=x&gt;~&amp;");
  expect(decode(await save("Save the profile as PNG")).width).toBe(1380);
  expect(String(await save("Save the profile as CSV")).match(/^lon,/gm)).toHaveLength(1);
  await page.getByRole("button", { name: "About this model" }).click();
  await sees("dialog", `By ${MARKUP}`);
  await sees("dialog table", "RMS error");
  expect(await page.locator("img[src=x]").count()).toBe(0);
});

inBrowser("an address restores a view, the slider never blanks the map, and Back undoes it", async () => {
  const { page, field, sees, save, requests } = await open(
    `#model=us&stat=median&depth=moho%2B4&colormap=viridis&rescale=3,4.5&line=-111,39,-109,41&style=uncertainty&name=B&${CAMERA}`,
  );
  await sees(".legend", /moho\+4.*median/);
  await sees(".section-panel .figure", /B–B′.*width of the 90% interval/);
  expect(requests.find((url) => url.includes("/tiles/6/"))).toMatch(
    /us@1-\w+\/.*rescale=3,4.5&colormap_name=viridis/,
  );

  await page.evaluate(() => {
    globalThis.layersShown = new Set();
    (function watch() {
      const opaque = [...document.querySelectorAll(".slice canvas")].map((canvas) =>
        canvas.getContext("2d").getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data[3] *
        Number(canvas.parentElement.style.opacity || 1)
      );
      layersShown.add(opaque.includes(255));
      requestAnimationFrame(watch);
    })();
  });
  await page.getByRole("slider").press("ArrowDown");
  await sees(".legend", "moho+4.5");
  expect(await page.evaluate(() => [...layersShown])).toEqual([true]);
  await page.goBack();
  await sees(".legend", /moho\+4\b[^.]/);
  expect(field("map")).toBe("-110,40,6");

  await page.getByRole("button", { name: "Export" }).click();
  const tiff = await fromArrayBuffer(new Uint8Array(await save("Save as GeoTIFF")).buffer);
  expect((await tiff.getImage()).getSamplesPerPixel()).toBe(5);
  const [, address] = (await page.getByLabel("Section", { exact: true }).first().inputValue()).split("'");
  expect(await (await fetch(address)).text()).toContain("B–B′");
});

inBrowser("the keyboard draws across the antimeridian, on a model of surfaces alone", async () => {
  const { page, field, sees } = await open("#model=dateline&map=179,40,7");
  await sees(".legend", "Moho depth");
  expect(await page.getByRole("slider").count()).toBe(0);
  await page.getByRole("button", { name: "Draw a section" }).press("Enter");
  await page.keyboard.press("Enter");
  await page.keyboard.press("ArrowRight");
  await expect.poll(() => field("map"), POLL).toMatch(/^-179\.59/);
  await page.keyboard.press("Enter");
  await page.keyboard.press("Enter");
  await sees(".section-panel .figure", /179°E.*179\.59\d*°W/);
  await page.locator(".section-cursor").press("ArrowRight");
  await sees(".section-cursor .readout", "30.0 km");
  await page.keyboard.press("Enter");
  await sees(".profile-panel .figure", "Moho depth: 30.0 km");
});

inBrowser("a phone shows a site 50 m deep in metres, and says what is wrong with bad input", async () => {
  const phone = { viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true };
  const { page, url, sees, errors } = await open("#model=site", phone);
  await page.locator(".legend").waitFor();
  expect(await page.getByRole("slider").getAttribute("aria-valuetext")).toMatch(/^\d+ m$/);
  await page.locator(".map").tap();
  await sees(".profile-panel .figure", "Depth (m)");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);

  await page.getByRole("button", { name: "Settings" }).tap();
  const file = (name, text) => ({ name, mimeType: "application/json", buffer: Buffer.from(text) });
  await page.locator("input[type=file]").setInputFiles([
    file("fault.geojson", '\ufeff{"type": "LineString", "coordinates": [[7, 46], [7.004, 46.003]]}'),
    file("utm.geojson", '{"type": "Point", "coordinates": [500000, 5100000]}'),
  ]);
  await sees(".notice p", /utm.geojson.*not longitude and latitude/);
  expect(await page.locator(".overlay").allTextContents()).toEqual(["fault.geojson"]);

  await page.route(/tiles/, (route) => route.fulfill({ status: 500 }));
  await page.getByLabel("Statistic").selectOption("probability");
  await sees(".legend", "probability above 0.3 km/s");
  await sees("[role=alert]", "Part of the map did not load");
  await page.unroute(/tiles/);
  await Promise.all([
    page.waitForResponse((tile) => /tiles/.test(tile.url()) && tile.ok()),
    page.getByRole("button", { name: "Try again" }).tap(),
  ]);
  expect(errors.splice(0).filter((text) => !text.includes("500"))).toEqual([]);

  await page.goto(`${url}#model=site&depth=deep`);
  await sees("[role=alert]", /This map cannot be drawn.*deep/);
  expect(errors.splice(0).join()).toContain("400");
  await page.goto(`${url}#model=${encodeURIComponent(MARKUP)}`);
  await sees(".message", `There is no model “${MARKUP}”`);
});

inBrowser(
  "an uploaded station shows its job, then a new version and its difference, without a reload",
  async () => {
    const { page, url, api, sees } = await open("#model=us&at=-110.5,40.5");
    const before = (await api("us")).version;
    await sees(".profile-panel .figure", before);
    const job = sees(".activity", "Building");
    const { status } = await fetch(`${url}v1/models/us/stations/NEW`, {
      method: "PUT",
      headers: { authorization: `Bearer ${TOKEN}`, "content-type": "text/csv" },
      body: "lon,lat,depth,vs,vs_sd,moho,moho_sd\n-110.5,40.5,0,3,0.1,45,2\n-110.5,40.5,60,4,0.1,45,2\n",
    });
    expect(status).toBe(202);
    await job;
    await sees(".controls", "Stations (26)");
    const after = (await api("us")).version;
    expect(after).not.toBe(before);
    await sees(".profile-panel .figure", after);
    await page.getByLabel("Subtract").selectOption(`us@${before}`);
    await sees(".legend", "Vs difference");
    await page.locator(".version-choice select").selectOption(before);
    await sees(".controls", "Stations (25)");
  },
);

inBrowser("maps by period open on their velocity, and drop a statistic that a variable lacks", async () => {
  const { page, sees } = await open("#model=waves&stat=sd");
  await sees(".legend", /Phase velocity/);
  await page.getByLabel("Variable").selectOption("rhat");
  await sees(".legend", /R-hat/);
  expect(await page.getByLabel("Statistic").inputValue()).toBe("");
  expect(await page.getByLabel("Statistic").locator("[value=sd]").isDisabled()).toBe(true);
});

/** The azimuth and length of the dark pixels about the middle of the map, from their second moments. */
function middleBar(canvas) {
  const { data } = canvas.getContext("2d").getImageData(
    canvas.width / 2 - 20,
    canvas.height / 2 - 20,
    40,
    40,
  );
  const dark = [...Array(1600).keys()].filter((i) => data[4 * i] < 140 && data[4 * i + 3] > 128)
    .map((i) => [i % 40, -Math.floor(i / 40)]);
  const mean = (of) => dark.reduce((sum, [east, north]) => sum + of(east, north), 0) / dark.length;
  const [x, y] = [mean((east) => east), mean((_, north) => north)];
  const cos = mean((e, n) => (n - y) ** 2 - (e - x) ** 2), sin = mean((e, n) => 2 * (e - x) * (n - y));
  return [Math.atan2(sin, cos) * 90 / Math.PI, Math.sqrt(12 * Math.hypot(cos, sin))];
}

inBrowser(
  "fast axes point the right way, match their key, thin out, and say when there are none",
  async () => {
    const { page, sees } = await open("#model=fabric&depth=10&map=-179,60,7");
    const go = (address) => page.evaluate((hash) => location.hash = hash, `#model=fabric&${address}`);
    const drawn = (bar) =>
      expect.poll(
        async () => expectNear(await page.locator(".fast-axes canvas").evaluate(middleBar), bar, 3) ?? true,
        POLL,
      ).toBe(true);
    await sees(".axis-key", /2% anisotropy, averaged.* 117 of 153 places/);
    const { width } = await page.locator(".axis-key i").boundingBox();
    await drawn([30, width]);
    await go("depth=20&map=-179,60,7");
    await sees(".axis-key", /1% anisotropy\. .* 153 of 153/);
    await drawn([-45, width]);
    await go("depth=20&map=-179,60,4.5");
    await sees(".axis-key", / 25 of 25 /);
    await go("depth=30&map=-179,60,4.5");
    await sees(".axis-key", "This period has no anisotropy");
    await page.getByLabel("Fast axes").uncheck();
    await page.locator(".axis-key").waitFor({ state: "detached" });
  },
);

test("the page admits another host only for the images of a basemap that was asked for", async () => {
  const app = createApp({ store: { database: {} } });
  const policy = async (query) => (await app.request(`/${query}`)).headers.get("content-security-policy");
  expect(await policy("")).toMatch(/^default-src 'none'/);
  expect(await policy("")).not.toMatch(/http|\*|unsafe/);
  expect(await policy("?basemap=http://127.0.0.1:9/{z}/{x}/{y}.png")).toContain(
    "img-src 'self' data: blob: http://127.0.0.1:9;",
  );
  for (const address of ["tiles.png", "http://a b/{z}/{x}/{y}", "http://127.0.0.1/tiles"]) {
    expect((await app.request(`/?basemap=${address}`)).status).toBe(400);
  }
});

test("the quantiles of a uniform distribution give its density", () => {
  const probability = [0.05, 0.25, 0.5, 0.95];
  const surfaces = { moho: { quantiles: probability.map((p) => 30 + 10 * p) } };
  const bins = surfaceBins({ quantiles: { probability }, surfaces }, "moho");
  expectNear(bins.map(({ density }) => density), [0.1, 0.1, 0.1], 1e-12);
});

test("between distant samples, the axis and the density follow the line that is drawn", () => {
  const answer = {
    depth: [0, 100],
    median: [1.5, 5.5],
    lower: [1, 5],
    upper: [2, 6],
    density: { edges: [1, 2, 5, 6], probability: [[1, 0, 0], [0, 0, 1]] },
  };
  expect(profileDomain([answer], [0, 100]).cut).toBe(false);
  expect(profileDomain([answer], [0, 50]).values[1]).toBeGreaterThanOrEqual(4);
  // Rows at 25 and 75 km, where the medians are 2.5 and 4.5; columns centred on 1.5 to 5.5.
  expect([...densityPixels(answer, [1, 6], [0, 100], 5, 2)]).toEqual([
    NaN,
    1,
    NaN,
    NaN,
    NaN,
    NaN,
    NaN,
    NaN,
    1,
    NaN,
  ]);
});

inBrowser("the default section is aligned, and caveats and the limits of validation are shown", async () => {
  const { page, sees } = await open("#model=us&line=-111,39,-109,41");
  await sees(".section-panel .figure", /Aligned at the Moho.*Caveat: Mind <img src=x>/);
  await page.getByRole("button", { name: "Caveats" }).click();
  await sees(".caveats li", `Mind ${MARKUP}`);
  await sees("dialog", "does not test the model against the Earth");
});
