import { describe, expect, test } from "vitest";
import { readLayerTable } from "../../src/formats/models/layer-table.ts";
import { createDispersionSolver, createPlainDispersionSolver } from "../../src/forward/dispersion.ts";
import { predict } from "../../src/forward/prediction.ts";
import { Random } from "../../src/numerics/random.ts";
import { layersOf, modelWithReversals } from "./dispersion-models.ts";

/** Synthetic rows of thickness, Vph, Vsv, density, xi, phi and eta. */
function anisotropic(rows) {
  const layers = layersOf(rows.map((row) => row.slice(0, 4)));
  rows.forEach((row, i) => [layers.xi[i], layers.phi[i], layers.eta[i]] = row.slice(4));
  return layers;
}

function solved(layers, request, create = createDispersionSolver) {
  const solver = create({ anisotropic: true, group: true, hv: true, ...request }, 1e-11);
  solver.solve(layers);
  return solver;
}

function expectClose(actual, expected, tolerance) {
  expect(Array.from(actual, Number.isNaN)).toEqual(Array.from(expected, Number.isNaN));
  const errors = Array.from(actual, (value, i) => Math.abs(value / expected[i] - 1) || 0);
  expect(Math.max(...errors)).toBeLessThan(tolerance);
}

function moduli([, vph, vsv, rho, xi, phi, eta]) {
  const [A, L] = [rho * vph ** 2, rho * vsv ** 2];
  return { A, L, rho, C: phi * A, N: xi * L, F: eta * (A - 2 * L) };
}

/** The first change of sign, in `steps` from `low` to `high`. */
function firstRoot(f, low, high, steps = 1) {
  const [sign, step] = [Math.sign(f(low)), (high - low) / steps];
  while (low < high && Math.sign(f(Math.min(low + step, high))) === sign) low += step;
  high = low + step;
  for (let i = 0; i < 36; i++) {
    if (Math.sign(f((low + high) / 2)) === sign) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return low;
}

/** Runge-Kutta on the displacement-stress equations (Takeuchi and Saito, 1972), up from a deep rigid floor. */
function integrate(rows, wave, omega, speed) {
  const k = omega / speed;
  let solutions = wave === "love" ? [[0, 1]] : [[0, 1, 0, 0], [0, 0, 0, 1]];
  const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
  const move = (y, slope, by) => y.map((value, i) => value + by * slope[i]);
  for (const row of rows.toReversed()) {
    const { A, C, F, L, N, rho } = moduli(row);
    const inertia = rho * omega ** 2;
    const slope = wave === "love" ? (y) => [y[1] / L, (k * k * N - inertia) * y[0]] : (y) => [
      (y[1] + k * F * y[2]) / C,
      k * y[3] - inertia * y[0],
      y[3] / L - k * y[0],
      (k * k * (A - F * F / C) - inertia) * y[2] - k * F * y[1] / C,
    ];
    const steps = row[0] ? Math.ceil(25 * k * row[0]) : 120;
    const h = (row[0] || 40 / k) / steps;
    for (let step = 0; step < steps; step++) {
      solutions = solutions.map((y) => {
        // For constant coefficients the four stages nest.
        return move(y, slope(move(y, slope(move(y, slope(move(y, slope(y), h / 4)), h / 3)), h / 2)), h);
      });
      const [a, b] = solutions;
      if (b) solutions[1] = move(b, a, -dot(a, b) / dot(a, a));
    }
  }
  const [a, b] = solutions;
  if (!b) return { stress: a[1] };
  return { stress: a[1] * b[3] - a[3] * b[1], hv: (b[2] * a[1] - a[2] * b[1]) / (a[0] * b[1] - b[0] * a[1]) };
}

describe("isotropic layers", () => {
  test("give the isotropic solver's answers, by the fast paths and by the general one", () => {
    const random = new Random(7);
    for (let trial = 0; trial < 12; trial++) {
      const layers = modelWithReversals(random);
      for (const wave of ["love", "rayleigh"]) {
        const request = { wave, periods: [1, 6, 40], spherical: trial % 2 > 0, referencePeriod: 1 };
        const expected = solved(layers, { ...request, anisotropic: false });
        const [fast, general] = [
          solved(layers, request),
          solved(layers, request, createPlainDispersionSolver),
        ];
        expectClose(fast.phase, expected.phase, 1e-11);
        expectClose(fast.group, expected.group, 1e-7);
        expectClose(general.phase, expected.phase, 1e-9);
        expectClose(general.group, expected.group, 1e-5);
        expectClose(general.hv, expected.hv, 1e-5);
      }
    }
  });
});

describe("closed forms", () => {
  test.each([
    ["real vertical wavenumbers", [0, 8, 4.4, 3.3, 1.1, 0.9, 0.85]],
    ["complex vertical wavenumbers", [0, 8, 4.4, 3.3, 1.1, 1, 1.3]],
    ["plane waves slower than Vsv", [0, 6, 3, 2.7, 0.5, 1, 1.75]],
  ])("give the Rayleigh speed of a half-space with %s", (_, row) => {
    const { A, C, F, L, rho } = moduli(row);
    // Stoneley (1949).
    const x = firstRoot((x) => C * L * x * x * (A - x) - (L - x) * (C * (A - x) - F * F) ** 2, 0, L);
    const { phase, group } = solved(anisotropic([row.with(0, 20), row]), {
      wave: "rayleigh",
      periods: [0.1, 30],
    });
    expectClose([...phase, ...group], Array(4).fill(Math.sqrt(x / rho)), 1e-6);
  });

  test("give the Love wave of a layer over a half-space, with Q, and its group velocity", () => {
    const rows = [[30, 6.2, 3.4, 2.7, 1.2, 1, 1], [0, 8, 4.5, 3.3, 0.9, 1, 1]];
    const layers = anisotropic(rows);
    layers.lossS.set([1 / 80, 1 / 200]);
    const wavenumber = (omega) => {
      const [a, b] = rows.map((row, i) =>
        moduli(row.with(2, row[2] * (1 + Math.log(omega / (2 * Math.PI)) * layers.lossS[i] / Math.PI)))
      );
      const phaseLeft = (k) => {
        const inside = Math.sqrt(Math.abs(a.rho * omega ** 2 - a.N * k * k) / a.L);
        const below = Math.sqrt(Math.abs(b.N * k * k - b.rho * omega ** 2) / b.L);
        return 30 * inside - Math.atan2(b.L * below, a.L * inside);
      };
      return firstRoot(phaseLeft, omega * Math.sqrt(b.rho / b.N), omega * Math.sqrt(a.rho / a.N));
    };
    const periods = [3, 20, 80];
    const omegas = periods.map((period) => 2 * Math.PI / period);
    const { phase, group } = solved(layers, { wave: "love", periods, referencePeriod: 1 });
    expectClose(phase, omegas.map((w) => w / wavenumber(w)), 1e-9);
    expectClose(group, omegas.map((w) => 2e-4 * w / (wavenumber(1.0001 * w) - wavenumber(0.9999 * w))), 1e-6);
  });
});

describe.each(["love", "rayleigh"])("%s waves", (wave) => {
  test.each([false, true])(
    "match thin isotropic layers of the same Backus average (spherical: %s)",
    (spherical) => {
      const [soft, hard, mantle] = [[5, 2.6, 2.5], [7, 4.1, 3], [0, 8.1, 4.6, 3.3]];
      const mean = (f) =>
        [soft, hard].reduce((sum, [vp, vs, rho]) => sum + f(rho * vp * vp, rho * vs * vs) / 2, 0);
      const [C, L, N] = [1 / mean((m) => 1 / m), 1 / mean((_, mu) => 1 / mu), mean((_, mu) => mu)];
      const F = C * mean((m, mu) => 1 - 2 * mu / m);
      const A = mean((m, mu) => 4 * mu * (m - mu) / m) + F * F / C;
      const average = [0.5, Math.sqrt(A / 2.75), Math.sqrt(L / 2.75), 2.75, N / L, C / A, F / (A - 2 * L)];
      const request = { wave, periods: [8, 20, 50], spherical };
      const [coarse, fine] = [80, 160].map((cells) => {
        const cell = [[7.5 / cells, ...soft], [15 / cells, ...hard], [7.5 / cells, ...soft]];
        return solved(layersOf([...Array(cells).fill(cell).flat(), mantle]), {
          ...request,
          anisotropic: false,
        });
      });
      // The stack departs from its average by the square of a cell's thickness, which extrapolation removes.
      const limit = (name) => fine[name].map((value, i) => (4 * value - coarse[name][i]) / 3);
      const smooth = solved(anisotropic([...Array(60).fill(average), [...mantle, 1, 1, 1]]), request);
      for (const name of ["phase", "group", "hv"]) {
        expectClose(smooth[name], limit(name), spherical ? 1e-4 : 1e-5);
      }
    },
  );

  test("are the slowest root of the integrated equations, with a buried slow layer", () => {
    const rows = [
      [3, 4.5, 2.5, 2.4, 1.3, 0.8, 0.7],
      [10, 6.3, 3.6, 2.8, 0.9, 1.1, 1.4],
      [8, 5.4, 2.9, 2.7, 1.15, 1, 1.3],
      [0, 8.1, 4.5, 3.3, 1.1, 0.95, 1.2],
    ];
    const periods = [4, 15];
    const { phase, hv } = solved(anisotropic(rows), { wave, periods });
    const omegas = periods.map((period) => 2 * Math.PI / period);
    const roots = omegas.map((w) => firstRoot((c) => integrate(rows, wave, w, c).stress, 2, 4.4, 48));
    expectClose(phase, roots, 1e-6);
    if (wave === "rayleigh") {
      expectClose(
        hv,
        omegas.map((w, i) => integrate(rows, wave, w, roots[i]).hv),
        1e-5,
      );
    }
  });

  test("are NaN in layers that cannot exist", () => {
    const layers = anisotropic([[30, 6, 3.5, 2.7, -1, 1, 4], [0, 8, 4.5, 3.3, 1, 1, 1]]);
    expect([...solved(layers, { wave, periods: [10] }).phase]).toEqual([NaN]);
  });
});

describe("an anisotropic file", () => {
  const read = (text) => readLayerTable(new TextEncoder().encode(text), "layers.txt");
  const header = "MODEL.01\nSynthetic\nTRANSVERSE ISOTROPIC\nKGS\nFLAT EARTH\n1-D\nCONSTANT VELOCITY\n" +
    "LINE08\nLINE09\nLINE10\nLINE11\nH(KM) VPV(KM/S) VSV(KM/S) RHO(GM/CC) QP QS\nVPH(KM/S) VSH(KM/S) VPF(KM/S)\n";

  test.each([
    `${header}30 5.4 3 2.7 600 300\n6 3.3 3\n`,
    "h vph vsv rho qp qs xi phi eta\n30 6 3 2.7 600 300 1.21 0.81 0.5",
    "# h vp vs rho qp qs eta xi phi\n30 6 3 2.7 600 300 0.5 1.21 0.81",
    "# h vpv vsv rho vph vsh eta qp qs\n30 5.4 3 2.7 6 3.3 0.5 600 300",
  ])("is read from form %#", (text) => {
    const { vp, vs, lossS, xi, phi, eta } = read(text);
    expectClose([...vp, ...vs, ...lossS, ...xi, ...phi, ...eta], [6, 3, 1 / 300, 1.21, 0.81, 0.5], 1e-12);
  });

  test.each([
    [`${header}30 5.4 3 2.7 600 300\n0 8 4.5 3.3 0 0`, /line 14.*followed by a line of VPH/],
    ["30 6 3 2.7 1.1 1 1", /Add a header/],
    ["h vp vs rho xi\n30 6 3 2.7 1.1 1.05 1", /line 2.*7 values for 5 columns/],
    ["h vp vs rho xi\n30 6 3 2.7 0", /line 2.*are ratios/],
    ["h vp vs rho xi\n30 6 3 2.7 5", /no stable solid/],
    ["h vp vs rho xi\n1 1.5 0 1 1.1\n0 6 3 2.7 1", /1 in water/],
  ])("is refused in case %#", (text, reason) => expect(() => read(text)).toThrow(reason));

  test("is predicted with a kernel for xi, and a note on the receiver function", () => {
    const layers = read("h vp vs rho xi\n300 6 3 2.7 1.21\n0 8 4.5 3.3 1");
    const { lovePhase, kernels, note } = predict(layers, { periods: [1], kernels: true });
    // So short a wave travels at Vsh, which is Vsv √xi.
    expectClose([lovePhase[0], kernels.lovePhase.xi[0][0]], [3.3, 3 / (2 * 1.1)], 1e-4);
    expect(note).toMatch(/receiver function is that of isotropic layers/);
  });
});
