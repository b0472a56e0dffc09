import { range } from "d3-array";
import { expect, test } from "vitest";
import { drawSvg } from "../../src/figures/draw-svg.ts";
import { profileFigure } from "../../src/figures/profile-figure.ts";
import { readSvg } from "./read-svg.ts";
import { profile, surface } from "./sample-answers.ts";

const profileSvg = (answer) => drawSvg((page) => profileFigure(page, answer));
const draw = (answer) => readSvg(profileSvg(profile(answer)));
const near = (points) => points.map((point) => point.map((value) => expect.closeTo(value, 2)));

test("the median and its band read off the axes as the answer's numbers, whatever the order of depths", () => {
  const { paths } = draw({ depth: [100, 0, 50] });
  expect(paths("line")).toEqual([near([[3.5, 0], [4.5, 50], [4.5, 100]])]);
  expect(paths("area")).toEqual([near([[3.6, 0], [4.6, 50], [4.6, 100], [4.4, 100], [4.4, 50], [3.4, 0]])]);
});

test("it names the place, the version, the Moho and what the interval holds", () => {
  const { text } = draw();
  expect(text).toContain("Vs at 110°W, 40°N");
  expect(text).toContain("basin@v7");
  expect(text).toContain("Moho depth: 40.0 km (90% interval 37.0 to 43.0)");
  expect(text).toContain("holds station posteriors and interpolation error");
  expect(text).not.toMatch(/synthetic|picked/);
});

test("it says when the model is synthetic or the Moho picked", () => {
  const { text } = draw({ synthetic: true, surfaces: { moho: surface(40, 3, { picked: "Picked at 4.2" }) } });
  expect(text).toMatch(/synthetic.*Moho \(picked\).*Picked at 4\.2/);
});

test("a 50 m deep model is drawn in metres", () => {
  const { text, ticks } = draw({ depth: range(51).map((metres) => metres / 1000), surfaces: {} });
  expect(text).toContain("Depth (m)");
  expect(ticks("y")).toEqual(range(0, 51, 5));
});

test("a profile of nulls says so", () => {
  const answer = profile({ vs: () => null, surfaces: { moho: surface(null, 0) }, nearestStationKm: null });
  expect(readSvg(profileSvg(answer)).text).toContain("No data");
  expect(profileSvg(answer)).not.toMatch(/NaN|undefined|null/);
});

test("surfaces alone each get an axis", () => {
  const { text } = draw({
    depth: [],
    surfaces: { moho: surface(40, 3), vpvs: surface(1.75, 0.04, { unit: "" }) },
  });
  expect(text).toMatch(/Moho depth \(km\).*Vp\/Vs.*1\.75 \(90% interval 1\.71 to 1\.79\)/);
});

test("a difference between two Mohos is not drawn as a depth", () => {
  const { text } = draw({ minus: "other@1", surfaces: { moho: surface(5, 1) } });
  expect(text.match(/Moho[^:]*/g)).toEqual(["Moho depth difference"]);
});

test("markup in a name stays text", () => {
  const { text, all } = draw({ id: "<img src=x>&\u0000", unit: '"><b>' });
  expect(text).toContain("<img src=x>&\ufffd");
  expect(text).toContain('Vs ("><b>)');
  expect([...all("img"), ...all("b")]).toEqual([]);
});

test("a step in the crust is given as a depth, and its label keeps clear of the sediment's", () => {
  const surfaces = { sediment: surface(0.9, 0.8), crust_step: surface(13, 8) };
  const { text, all } = draw({ depth: range(61), surfaces });
  expect(text).toContain("Depth of the step in the crust: 13.0 km");
  const down = (element) => Number(element.getAttribute("transform").match(/-?[\d.]+/g)[1]);
  const [sediment, step] = ["Base of sediment", "Step in the crust"]
    .map((label) => all("text").find(({ textContent }) => textContent === label))
    .map((label) => down(label) + down(label.parentNode));
  expect(step - sediment).toBeGreaterThan(12);
});
