import { Buffer } from "node:buffer";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { csvParse } from "d3-dsv";
import { fromArrayBuffer } from "geotiff";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { run } from "../../src/cli/program.ts";
import { latticeTable } from "./lattice-table.ts";

const folder = mkdtempSync(join(tmpdir(), "lithoscope-test-"));
const near = (value) => expect.closeTo(value, 3);
const AT = "--lon -110 --lat 40";

function file(name, content) {
  const path = join(folder, name);
  if (content !== undefined) writeFileSync(path, content);
  return path;
}

async function lithoscope(line, ...more) {
  const written = { stdout: "", stderr: "" };
  const spies = Object.keys(written).map((name) =>
    vi.spyOn(process[name], "write").mockImplementation((chunk) => !!(written[name] += Buffer.from(chunk)))
  );
  try {
    const status = await run(["--data", file("data"), ...line.split(" "), ...more]);
    return { status, ...written };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

async function json(line, ...more) {
  const { status, stdout, stderr } = await lithoscope(line, ...more, "--json");
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

beforeAll(() => json("import ramp --method linear --title Ramp", file("ramp.csv", latticeTable())));
afterAll(() => rmSync(folder, { recursive: true }));

test("a point takes negative numbers and the names of HTTP parameters", async () => {
  expect(await json(`point ramp ${AT} --depth 18:22 --level 0.5`)).toMatchObject({
    mean: near(3.6),
    level: 0.5,
  });
  expect((await json(`point ramp ${AT} --depth 10 --minus ramp@1`)).mean).toBeCloseTo(0, 5);
});

test("text for people says which version and interval the numbers are of", async () => {
  expect((await lithoscope(`point ramp ${AT} --depth 10`)).stdout).toMatch(
    /^ramp@1-.*km\/s; 90% interval.* 3\.4000 /s,
  );
  expect((await lithoscope(`profile ramp ${AT} --depths 10,99`)).stdout).toMatch(/10 +3\.4000 .*\n +99 +- /);
  expect((await lithoscope("models")).stdout).toMatch(/ramp +1-\w+ +25 +linear +Ramp/);
  expect((await lithoscope("models ramp")).stdout).toMatch(/depthRange +0, 60/);
  expect((await lithoscope("validate ramp")).stdout).toMatch(/rms +bias +in 90% +in 50%/);
});

test("a station's own profile is given by its id", async () => {
  expect(await json("profile ramp --station S5 --depths 30")).toMatchObject({
    mean: [near(3.7)],
    sd: [near(0.1)],
  });
});

test("a transect follows --line or a GeoJSON file", async () => {
  const { stdout } = await lithoscope("transect ramp --line -110,39,-110,41 --depths 10 --format csv");
  const rows = csvParse(stdout);
  expect([+rows[0].mean, +rows.at(-1).mean]).toEqual([near(3.3), near(3.5)]);
  const line = file("line.json", '{"type":"LineString","coordinates":[[-110,39],[-110,41]]}');
  expect((await json("transect ramp --depths 10 --geojson", line)).mean.at(-1)).toEqual([near(3.5)]);
});

test("the extension of --out chooses the format, and --json still prints the answer", async () => {
  const answer = await json(
    "transect ramp --line -110,39,-110,41 --colormap_name viridis --out",
    file("a.SVG"),
  );
  await json("transect ramp --line -110,39,-110,41 --colormap-name viridis --format svg --out", file("b"));
  expect(answer.model).toBe("ramp");
  expect(readFileSync(file("a.SVG"), "utf8")).toContain("<svg");
  expect(readFileSync(file("b"), "utf8")).toBe(readFileSync(file("a.SVG"), "utf8"));
});

test("a slice is written as a GeoTIFF", async () => {
  const answer = await json(
    "slice ramp --depth 10 --bbox -111,39,-109,41 --width 1 --height 2 --out",
    file("a.tif"),
  );
  const image = await (await fromArrayBuffer(new Uint8Array(readFileSync(file("a.tif"))).buffer)).getImage();
  expect([...(await image.readRasters())[0]]).toEqual([near(3.45), near(3.35)]);
  expect(answer).toMatchObject({ bands: ["mean", "sd", "median", "lower", "upper"], width: 1, height: 2 });
});

test("a model remembers each setting until it is changed", async () => {
  expect(await json("import later --no-build", file("ramp.csv"))).toMatchObject({ added: 25, version: null });
  await json("build later --method shen --step 0.4 --pick vs:3.9");
  await json("build later --method natural");
  expect(await json("models later")).toMatchObject({ method: "natural", step: 0.4, pick: "vs:3.9" });
  await json("build later --step auto --pick none");
  const model = await json("models later");
  expect(model).toMatchObject({ method: "natural", pick: null });
  expect(model.step).not.toBe(0.4);
});

test("flags place and explain a file that says nothing of itself", async () => {
  const source = file("bare.txt", "7 3000 0 9\n7 4000 20000 9\n");
  const flags =
    "--station A --lon -70.5 --lat -33 --elevation 500 --columns vs=2,ignore=1,4 --columns depth_m=3";
  const { status, stderr } = await lithoscope(`import bare ${flags}`, source);
  expect([status, stderr]).toEqual([0, expect.stringContaining("warning: ")]);
  expect(await json("profile bare --station A --depths 10"))
    .toMatchObject({ lon: -70.5, lat: -33, elevation: 500, mean: [near(3.5)] });
});

test("a source may be a URL", async () => {
  const server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    ({ url }) => url.endsWith("/a.csv") ? new Response(latticeTable()) : new Response("", { status: 404 }),
  );
  const url = `http://127.0.0.1:${server.addr.port}`;
  try {
    expect((await json(`import remote ${url}/a.csv --no-build`)).added).toBe(25);
    expect((await lithoscope(`import remote ${url}/b.csv`)).stderr).toContain(
      "b.csv: the server answered 404",
    );
    expect((await lithoscope(`import remote ${url}/a.csv --max-bytes 99`)).stderr).toContain("larger than");
    expect((await lithoscope(`serve --port ${server.addr.port}`)).stderr).toContain("in use");
  } finally {
    await server.shutdown();
  }
});

test("a bad row is refused with its file and line, and changes nothing", async () => {
  const source = file("bad.csv", latticeTable().replace("S1,-111,38,0,3.00", "S1,-111,38,0,fast"));
  const { status, stdout, stderr } = await lithoscope("import ramp --json", source);
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(/bad\.csv, line 5: .*fast/);
  expect((await json("models ramp")).versions).toHaveLength(1);
});

test("a query does not create a data directory", async () => {
  expect((await lithoscope("models --data", file("absent"))).status).toBe(1);
  expect(existsSync(file("absent"))).toBe(false);
});

test.each([
  ["point ramp --lat 40 --depth 1", "lon is required"],
  ["point ramp --lon west --lat 40", '"west"'],
  [`point nowhere ${AT} --depth 1`, "nowhere"],
  [`point ramp ${AT} --dept 1`, "--depth"],
  [`profile ramp ${AT} --format csv --json`, "--out"],
  [`profile ramp ${AT} --out ${file("a.pdf")}`, "a.pdf"],
  [`profile ramp ${AT} --out ${file("absent/a.csv")}`, "cannot be written"],
  ["transect ramp", "--line"],
  [`transect ramp --geojson ${file("ramp.csv")}`, "ramp.csv"],
  ["build ramp --method cubic", "kriging"],
  ["build ramp --step -1", "step"],
  [`import ramp ${file("absent.csv")}`, "absent.csv"],
  [`import ramp ${file("ramp.csv")} --columns vs`, "name=column"],
  [`import ramp ${file("ramp.csv")} --data ${file("ramp.csv/data")}`, "ramp.csv/data"],
  ["serve --port 70000", "65535"],
])("bad input %# fails with its cause and no stack trace", async (line, cause) => {
  const { status, stdout, stderr } = await lithoscope(line);
  expect([status, stdout, stderr]).toEqual([1, "", expect.stringContaining(cause)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test.each("demo serve import build validate models point profile transect slice".split(" "))(
  "%s --help explains every flag",
  async (command) => {
    const { status, stdout } = await lithoscope(`${command} --help`);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/--data.*--json/s)]);
    expect(stdout).not.toMatch(/<value>\s*(Required\.)?$/m);
  },
);

test("composition has default end members, and says what they are only while it uses them", async () => {
  const rows = [39, 40, 41].flatMap((lat) =>
    [-111, -110, -109].flatMap((lon) => [0, 40].map((km) => `${lon},${lat},${km},3.6,0.05,35`))
  );
  await json(
    "import crust --method linear",
    file("crust.csv", `lon,lat,depth,vs,vs_sd,moho\n${rows.join("\n")}`),
  );
  const own = "--felsic 3.66,0.06 --mafic 3.83,0.14 --reference-pressure 600";
  const profile = `composition crust ${AT} --depths 20`, maps = "composition crust --depths 20 --step 1";
  const { caveats, ...byDefault } = await json(profile);
  expect(caveats).toEqual([expect.stringMatching(/small regional samples.*Kern/)]);
  expect(await json(`${profile} ${own}`)).toEqual(byDefault);
  expect((await lithoscope(`${profile} --felsic 3.5,0.1 --mafic 4,0.1`)).stderr).toMatch(/together/);
  expect((await lithoscope(maps)).stdout).toContain(caveats[0]);
  expect((await json("models crust-felsic")).caveats).toEqual(caveats);
  await json(`${maps} ${own}`);
  expect((await json("models crust-felsic")).caveats).toEqual([]);
});

test("a spectrum across the antimeridian finds a wave's length and variance, and refuses what has none", async () => {
  const rows = Array.from({ length: 21 * 21 }, (_, i) => {
    const lon = 170 + i % 21, lat = Math.floor(i / 21) - 10, wave = Math.sin(Math.PI * lat / 2);
    return `${lon},${lat},${30 + 2 * wave},${5 - wave}`;
  });
  const table = `lon,lat,moho,sediment\n${rows.join("\n")}`;
  await json("import waves --method linear --step 1", file("waves.csv", table));
  const line = "spectrum waves --variable moho --bbox 171,-9,-171,9";
  const { degree, wavelengthKm, power, correlation } = await json(
    `${line} --against waves --against-variable sediment`,
  );
  const peak = power.estimate.indexOf(Math.max(...power.estimate));
  const total = power.estimate.reduce((a, b) => a + b);
  const wavenumber = power.estimate.reduce((all, each, k) => all + each / wavelengthKm[k], 0) / total;
  expect(4 * 111.2 * wavenumber).toBeCloseTo(1, 1);
  expect(degree[0] * total).toBeCloseTo(2, 1);
  expect(correlation.estimate[peak]).toBeCloseTo(-1, 4);
  for (
    const [flags, cause] of [
      ["--bbox 0,0,10,10", /no node with data/],
      ["--bbox 175,0,176,1", /too small/],
      ["--bandwidth 2", /no taper of bandwidth 2/],
      ["--against-depth 3", /need --against/],
    ]
  ) expect((await lithoscope(`${line} ${flags}`)).stderr).toMatch(cause);
});
