import { cross } from "d3-array";
import { expect, test } from "vitest";
import { readSourceBytes } from "../../src/formats/models/read.ts";
import { importGrid } from "../../src/workflows/import/grid.ts";
import { openSource } from "../../src/workflows/invert/sources.ts";
import { openService } from "../acceptance/service.ts";
import { plain, refusal } from "./read-text.ts";

const { store } = await openService();

/** A synthetic grid of one variable, with a value at each of two levels. */
function read(name, longName, unit, values, options = {}, axis = "depth") {
  const rows = cross([0, 1], [0, 1], [0, 1], (x, y, k) => [x, y, 50 + 10 * k, values[k]].join("|"));
  const header = `# dataset: GeoCSV 2.0\n# ${name}_long_name: ${longName}\n# ${name}_units: ${unit}\n`;
  const text = `${header}lon|lat|${axis}|${name}\n${rows.join("\n")}\n`;
  return readSourceBytes(new TextEncoder().encode(text), "model.csv", options);
}

test.each([
  ["v", "Radial anisotropy", "", [1.05, 1.02], "xi"],
  ["v", "(Vsh/Vsv)^2", "", [1.05, 1.02], "xi"],
  ["v", "Radial anisotropy", "%", [3, -1.5], "radial_anisotropy"],
  ["v", "Azimuthal anisotropy of S waves", "%", [1, 2], "anisotropy"],
  ["v", "Q of shear waves", "", [300, 80], "qs"],
  ["z", "P-wave quality factor", "", [600, 200], "qp"],
  ["v", "Shear attenuation 1000/Q", "", [7, 12], "attenuation"],
  ["v", "dlnVp", "percent", [2, -1.5], "dvp"],
  ["Band1", "S-wave velocity anomaly", "", [2, 1.5], "dvs"],
  ["v", "Temperature", "K", [900, 1100], "temperature"],
  ["v", "Bulk sound speed", "km/s", [6.1, 6.2], "bulk_sound_speed"],
  ["v", "Voigt average of Vsv and Vsh", "km/s", [4.4, 4.5], "vs"],
  ["v", "Radially anisotropic shear velocity", "km/s", [4.4, 4.5], "vs"],
  ["v", "Shear velocity from phase velocities", "km/s", [4.4, 4.5], "vs"],
  ["v", "", "", [4.4, 4.5], "vs"],
  ["vs", "P-wave velocity", "km/s", [8, 8.1], "vp"],
  ["vs", "P-wave velocity", "km/s", [4.4, 4.5], "vs"],
  ["vs", "Q of shear waves", "", [300, 80], "qs"],
  ["rho", "Scaled from Vs", "g/cm3", [3.3, 3.4], "density"],
])("%s, described as '%s' in '%s', with values %j, is %s", async (name, longName, unit, values, meant) => {
  const { variables } = plain(await read(name, longName, unit, values));
  expect(Object.keys(variables)).toEqual([meant]);
  expect([variables[meant].mean[0], variables[meant].mean[4]]).toEqual(values);
});

test.each([
  ["v", "", "km/s", [8, 8.1], ["vs", "vp"]],
  ["vs", "", "", [1.05, 1.02], ["vs", "xi"]],
  ["vs", "", "km/s", [0.07, 0.06], ["vs", "dvs"]],
  ["dvs", "dlnVp", "%", [1, -1], ["dvs", "dvp"]],
])(
  "%s '%s' in '%s' of %j is refused with two flags that work",
  async (name, longName, unit, values, readings) => {
    const { reason } = await refusal(read(name, longName, unit, values));
    for (const meant of readings) {
      expect(reason).toContain(`--columns ${meant}=${name}`);
      const { variables } = await read(name, longName, unit, values, { columns: { [meant]: name } });
      expect(Object.keys(variables)).toEqual([meant]);
    }
  },
);

test("a perturbation with no unit may be declared a fraction", async () => {
  const { variables } = await read("v", "dlnVs", "", [0.02, -0.01], { columns: { v: "fraction" } });
  expect(plain(variables.dvs.mean)[0]).toBe(2);
});

test("maps by period serve an inversion under their own name, but never for another wave or speed", async () => {
  const curve = async (name, longName, kind) => {
    await importGrid(store, "maps", await read(name, longName, "m/s", [3100, 3200], {}, "period"));
    const table = { model: "maps", kind, error_floor: 0.02 };
    const at = await openSource({ form: "model", table }, { folder: ".", store, warnings: [] });
    return (await at({ id: "A", lon: 0.5, lat: 0.5 }))[kind].value;
  };
  const speeds = [expect.closeTo(3.1, 4), expect.closeTo(3.2, 4)];
  expect(await curve("Rayleigh_Phase", "", "rayleighPhase")).toEqual(speeds);
  expect(await curve("c", "Love wave phase velocity", "lovePhase")).toEqual(speeds);
  await refusal(curve("c", "Love wave phase velocity", "rayleighPhase"));
  await refusal(curve("v", "Rayleigh group velocity", "rayleighPhase"));
});
