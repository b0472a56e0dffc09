/** Everything that the solvers predict for one model, as a document in which what does not exist is null. */
import { InputError } from "../errors.ts";
import { createDispersionSolver } from "./dispersion.ts";
import { FLATTENING_RADIUS_KM } from "./effective-layers.ts";
import { isAnisotropic, type Layers } from "./layers.ts";
import { createReceiverFunctionSolver } from "./receiver-function.ts";
import { type Kernels, sensitivityKernels } from "./sensitivity.ts";

export const DEFAULT_PERIODS = [5, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 80, 100];
export const DEFAULT_RAY_PARAMETER = 0.06;
export const DEFAULT_GAUSSIAN = 2.5;
export const CURVES = ["rayleighPhase", "rayleighGroup", "lovePhase", "loveGroup"] as const;
const ANISOTROPY_NOTE =
  "The surface waves are those of transversely isotropic layers. The receiver function is that of isotropic layers, with Vph as Vp and Vsv as Vs.";
const WINDOW = { start: -5, step: 0.1, count: 351 };

export interface PredictionOptions {
  periods?: ArrayLike<number>;
  spherical?: boolean;
  referencePeriod?: number;
  /** Seconds a kilometre. */
  rayParameter?: number;
  gaussian?: number;
  kernels?: boolean;
}

type Values = (number | null)[];
type Tables = { [Name in keyof Kernels]: Values[] };
type Curve = typeof CURVES[number];

export interface Prediction extends Record<Curve, Values> {
  periods: number[];
  rayleighHV: Values;
  receiverFunction: { rayParameter: number; gaussian: number; time: number[]; radial: number[] } | null;
  /** What a reader must know of an anisotropic model's prediction. */
  note?: string;
  /** `top` is each layer's depth in km. The derivatives are by period, then by layer. */
  kernels?: { top: number[] } & Record<Curve, Tables>;
}

export function predict(layers: Layers, options: PredictionOptions = {}): Prediction {
  const { spherical, referencePeriod } = options, periods = Array.from(options.periods ?? DEFAULT_PERIODS);
  if (periods.length === 0) {
    throw new InputError("periods must be a list of one or more", { parameter: "periods" });
  }
  for (const period of periods) checkRange("periods", period ?? NaN, 0.001, 10_000);
  checkRange("reference-period", referencePeriod, 0.001, 10_000);
  checkRange("gaussian", options.gaussian, 0.1, 20);
  const top = [0];
  for (let i = 1; i < layers.count; i++) {
    top.push(Number((top[i - 1]! + layers.thickness[i - 1]!).toFixed(9)));
  }
  if (spherical && top.at(-1)! + 1 >= FLATTENING_RADIUS_KM) {
    throw new InputError(`layers ${top.at(-1)} km deep do not fit in a spherical Earth`);
  }
  if (referencePeriod !== undefined) checkAttenuation(layers, Math.max(...periods), referencePeriod);

  const anisotropic = isAnisotropic(layers);
  const request = { periods, spherical, referencePeriod, anisotropic, group: true, hv: true };
  const [rayleigh, love] = (["rayleigh", "love"] as const).map((wave) =>
    createDispersionSolver({ ...request, wave }, 1e-11)
  );
  rayleigh!.solve(layers);
  love!.solve(layers);
  const prediction: Prediction = {
    periods,
    rayleighPhase: values(rayleigh!.phase),
    rayleighGroup: values(rayleigh!.group),
    lovePhase: values(love!.phase),
    loveGroup: values(love!.group),
    rayleighHV: values(rayleigh!.hv),
    receiverFunction: receiverFunction(layers, options),
    ...(anisotropic && { note: ANISOTROPY_NOTE }),
  };
  if (!options.kernels) return prediction;
  const ofRayleigh = sensitivityKernels({ ...request, wave: "rayleigh" }, layers);
  const ofLove = sensitivityKernels({ ...request, wave: "love" }, layers);
  const kernels = {
    top,
    rayleighPhase: tables(ofRayleigh.phase),
    rayleighGroup: tables(ofRayleigh.group),
    lovePhase: tables(ofLove.phase),
    loveGroup: tables(ofLove.group),
  };
  return { ...prediction, kernels };
}

function checkRange(parameter: string, value: number | undefined, least: number, most: number): void {
  if (value === undefined || (typeof value === "number" && value >= least && value <= most)) return;
  throw new InputError(
    `${parameter} must be from ${least} to ${most}, not ${typeof value === "string" ? `"${value}"` : value}`,
    { parameter },
  );
}

function values(numbers: Float64Array): Values {
  return Array.from(numbers, (value) => Number.isFinite(value) ? value : null);
}

function tables(kernels: Kernels): Tables {
  return Object.fromEntries(
    Object.entries(kernels).map(([name, rows]) => [name, rows.map(values)]),
  ) as Tables;
}

function checkAttenuation(
  { count, lossP, lossS }: Layers,
  longestPeriod: number,
  referencePeriod: number,
): void {
  const loss = Math.max(...lossP.subarray(0, count), ...lossS.subarray(0, count));
  if (loss === 0) throw new InputError("a reference period needs Qp and Qs, and the layers have neither");
  if (loss * Math.log(longestPeriod / referencePeriod) / Math.PI > 0.5) {
    throw new InputError(
      `a Q of ${
        Number((1 / loss).toPrecision(4))
      } is too low to correct from ${referencePeriod} s to ${longestPeriod} s`,
    );
  }
}

function receiverFunction(layers: Layers, options: PredictionOptions): Prediction["receiverFunction"] {
  const { rayParameter = DEFAULT_RAY_PARAMETER, gaussian = DEFAULT_GAUSSIAN } = options;
  const solver = createReceiverFunctionSolver({ rayParameter, gaussian, ...WINDOW });
  if (solver.solve(layers)) {
    const time = Array.from(
      { length: WINDOW.count },
      (_, i) => Number((WINDOW.start + i * WINDOW.step).toFixed(6)),
    );
    return { rayParameter, gaussian, time, radial: Array.from(solver.radial) };
  }
  if (options.rayParameter === undefined) return null;
  const fastest = Math.max(...layers.vp.subarray(0, layers.count));
  throw new InputError(
    `a P wave with ray parameter ${
      Number(rayParameter.toPrecision(4))
    } s/km cannot travel where Vp is ${fastest} km/s: ` +
      `the ray parameter must be below ${(1 / fastest).toPrecision(4)} s/km`,
  );
}
