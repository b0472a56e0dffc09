import { range } from "d3-array";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import { drawSvg } from "../../src/figures/draw-svg.ts";
import { svgToPng } from "../../src/figures/svg-to-png.ts";
import { transectFigure } from "../../src/figures/transect-figure.ts";
import { readSvg } from "./read-svg.ts";
import { surface, transect } from "./sample-answers.ts";

const transectSvg = (answer, options = {}) => drawSvg((page) => transectFigure(page, answer, options));
const draw = (answer, options) => readSvg(transectSvg(transect(answer), options));

/** In a section 900 km long and 100 km deep. */
const valueAt = (image, x, z, scale) =>
  image.value(Math.floor(image.width * x / 900), Math.floor(image.height * z / 100), scale);

test("unevenly spaced samples are drawn at their own distances and depths", () => {
  const vs = (x, z) => 3 + x / 900 + z / 100;
  const image = draw({ distance: [0, 20, 700, 900], depth: [100, 0, 1, 5, 60], vs }, { rescale: [3, 5] })
    .image(0);
  for (const [x, z] of [[10, 3], [450, 30], [890, 95]]) {
    expect(Math.abs(valueAt(image, x, z, [3, 5]) - vs(x, z))).toBeLessThan(0.006);
  }
});

test("no data leaves a hole and no halo", () => {
  const image = draw({ vs: (x, z) => x > 600 || z < 4 ? null : 3.5 }, { rescale: [3, 4] }).image(0);
  expect(new Set(range(900).map((x) => valueAt(image, x, 50, [3, 4])))).toEqual(new Set([3.5, NaN]));
  expect([[599, 50], [601, 50], [100, 3.5]].map(([x, z]) => valueAt(image, x, z, [3, 4]))).toEqual([
    3.5,
    NaN,
    NaN,
  ]);
});

test("the Moho and its band read off the axes as the answer's numbers", () => {
  const ends = draw().paths("line").map((path) =>
    [...path[0], ...path.at(-1)].map((value) => Math.round(value) + 0)
  );
  expect(ends).toEqual([[0, 27, 900, 47], [0, 33, 900, 53], [0, 30, 900, 50]]);
});

test("the crust-mantle style is absolute above the Moho and percent below, and neither leaks across", () => {
  const options = { style: "crust-mantle", reference: 4, rescale: [3, 4], mantleRescale: [0, 20] };
  const { image, text } = draw({}, options);
  const [crust, mantle] = [image(0), image(1)];
  for (const x of range(1, 900, 37)) {
    const [above, below] = [29.8 + x / 45, 30.2 + x / 45];
    expect([valueAt(crust, x, above, [3, 4]), valueAt(crust, x, below, [3, 4])]).toEqual([3.5, NaN]);
    expect([valueAt(mantle, x, above, [0, 20]), valueAt(mantle, x, below, [0, 20])]).toEqual([NaN, 10]);
  }
  expect(text).toMatch(/Crust: Vs, mean \(km\/s\).*Mantle: perturbation from 4 km\/s \(%\)/);
  expect(draw({}, { style: "crust-mantle" }).text).toContain("perturbation from 4.4 km/s");
});

test.each([["sd", 0.05, [0, 0.1]], ["width", 0.2, [0, 0.4]], ["lower", 3.4, [3.3, 3.5]], ["anomaly", 0, [
  -1,
  1,
]]])(
  "stat %s is drawn",
  (stat, value, rescale) =>
    expect(valueAt(draw({}, { stat, rescale }).image(0), 450, 9, rescale)).toBeCloseTo(value, 6),
);

test("it labels the ends, a bend, the stations, the exaggeration and the source", () => {
  const { text, all } = draw({ synthetic: true }, { name: "B", exaggeration: 2 });
  for (
    const part of [
      "B–B′",
      "115°W, 40°N",
      "112°W",
      "106°W",
      "exaggeration 2×",
      "basin@v7 (synthetic",
      "12 km off",
    ]
  ) {
    expect(text).toContain(part);
  }
  expect(["width", "height"].map((side) => all("image")[0].getAttribute(side))).toEqual(["900", "200"]);
});

test("a section 50 m deep and 600 m long is drawn in metres", () => {
  const { text, ticks } = draw({
    distance: range(61).map((i) => i / 100),
    depth: [0, 0.02, 0.05],
    surfaces: {},
  });
  expect(text).toMatch(/Distance \(m\).*Depth \(m\).*exaggeration 4×/);
  expect([ticks("x").at(-1), ticks("y").at(-1)]).toEqual([600, 50]);
});

test.each(["plain", "crust-mantle"])("a %s section of nulls says so", (style) => {
  const { text } = draw({ vs: () => null, moho: () => null }, { style });
  expect(text).toContain("No data");
  expect(text).not.toMatch(/NaN|undefined|null/);
});

test("a variable without depth is a curve along the line", () => {
  const surfaces = { moho: surface([9, 9], 1), moho_jump: surface([0.25, 0.5], 0.1, { unit: "km/s" }) };
  const { paths } = draw({ variable: "moho_jump", distance: [0, 900], depth: [], surfaces, stations: [] });
  expect(paths("line").flat(2)).toEqual([0, 0.25, 900, 0.5].map((value) => expect.closeTo(value, 3)));
});

test("markup in a station's name stays text", () => {
  const id = "</title><img src=x>&amp;";
  const { all } = draw({ stations: [{ id, distance: 5, offset: 1 }] });
  expect(all("title").map((title) => title.textContent)).toEqual([id]);
  expect(all("img")).toEqual([]);
});

test("a Moho that leaves the frame is clipped, in the same bytes each time", () => {
  const answer = transect({ depth: [0, 40] });
  const [svg, again] = [transectSvg(answer), transectSvg(answer)];
  expect(svg).toContain(`clip-path="url(#${readSvg(svg).all("clipPath")[0].getAttribute("id")})"`);
  expect(again).toBe(svg);
});

test.each([
  ["style", { surfaces: {} }, { style: "crust-mantle" }],
  ["style", {}, { style: "crust-mantle", stat: "sd" }],
  ["stat", { minus: "other@1" }, { stat: "anomaly" }],
  ["reference", {}, { stat: "anomaly", reference: 0 }],
  ["exaggeration", {}, { exaggeration: 1000 }],
])("a %s that cannot be drawn is refused by name: %j %j", (parameter, answer, options) => {
  expect(() => draw(answer, options)).toThrow(expect.objectContaining({ parameter }));
});

test("the PNG has the section's colours and its title", async () => {
  const svg = transectSvg(transect(), { rescale: [3.5, 4.4], colormapName: "viridis" });
  const { data, width } = decode(await svgToPng(svg));
  const pixel = (x, y) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3)];
  expect([pixel(1000, 250), pixel(1000, 700)]).toEqual([[0x44, 0x01, 0x54], [0xfd, 0xe7, 0x25]]);
  expect(range(136, 300).some((x) => pixel(x, 50)[0] < 100)).toBe(true);
});

test("a step in the crust and the base of the sediment have different lines", () => {
  const dashes = (name) => {
    const { all } = draw({ surfaces: { [name]: surface(range(91).map(() => 10), 1) } });
    return all("*").map((element) => element.getAttribute("stroke-dasharray")).filter(Boolean);
  };
  expect(dashes("crust_step")).not.toEqual(dashes("sediment"));
});
