import { createDispersionSolver } from "../forward/dispersion.ts";
import type { Layers } from "../forward/layers.ts";
import { createReceiverFunctionSolver } from "../forward/receiver-function.ts";
import { type DataSet, isCurve } from "./data-sets.ts";
import type { Options } from "./options.ts";

/** Fills `out` with every data set's prediction, end to end. False if the model cannot give one of them. */
export type Predictor = (layers: Layers, out: Float64Array) => boolean;

export type Physics = Pick<Options["prior"], "spherical" | "attenuation" | "reference_period" | "anisotropy">;

type Placed = DataSet & { offset: number };

/** Relative, and a few hundred times finer than any curve is measured. */
export const PHASE_TOLERANCE = 1e-5;
/** H/V is held below this at its poles. */
const LARGEST_HV = 1e3;

/** `tolerance` is for curves of phase velocity alone. Group velocity and H/V keep the finer one that they need. */
export function createPredictor(sets: DataSet[], physics: Physics, tolerance?: number): Predictor {
  let end = 0;
  const placed = sets.map((set): Placed => ({ ...set, offset: (end += set.x.length) - set.x.length }));
  const isLove = ({ kind }: Placed): boolean => kind.startsWith("love");
  const parts = [
    ...dispersion("rayleigh", placed.filter((set) => isCurve(set) && !isLove(set)), physics, tolerance),
    ...dispersion("love", placed.filter(isLove), physics, tolerance),
    ...placed.flatMap((set) => set.kind === "rf" ? [filtered(set)] : set.kind === "hk" ? [delays(set)] : []),
  ];
  return (layers, out) => {
    for (const part of parts) if (!part(layers, out)) return false;
    return true;
  };
}

function dispersion(
  wave: "rayleigh" | "love",
  sets: Placed[],
  physics: Physics,
  tolerance?: number,
): Predictor[] {
  if (sets.length === 0) return [];
  const periods = [...new Set(sets.flatMap(({ x }) => x))].sort((a, b) => a - b);
  const solver = createDispersionSolver({
    wave,
    periods,
    group: sets.some(({ kind }) => kind.endsWith("Group")),
    hv: sets.some(({ kind }) => kind === "hv"),
    anisotropic: physics.anisotropy,
    spherical: physics.spherical,
    referencePeriod: physics.attenuation ? physics.reference_period : undefined,
  }, sets.every(({ kind }) => kind.endsWith("Phase")) ? tolerance : undefined);
  const picks = sets.map(({ kind, x, offset }) => ({
    field: kind === "hv" ? "hv" as const : kind.endsWith("Group") ? "group" as const : "phase" as const,
    indices: x.map((period) => periods.indexOf(period)),
    offset,
  }));
  return [(layers, out) => {
    solver.solve(layers);
    for (const { field, indices, offset } of picks) {
      const values = solver[field];
      for (let i = 0; i < indices.length; i++) {
        const value = values[indices[i]!]!;
        if (Number.isNaN(value)) return false;
        out[offset + i] = Math.min(Math.abs(value), LARGEST_HV);
      }
    }
    return true;
  }];
}

/** Of Ps and PpPs from the Moho, behind the direct P wave (Zhu and Kanamori 2000). */
function delays({ x, offset, rayParameter }: Placed & { kind: "hk" }): Predictor {
  return ({ aboveMoho = 0, thickness, vp, vs }, out) => {
    let [asS, asP] = [0, 0];
    for (let i = 0; i < aboveMoho; i++) {
      asS += thickness[i]! * Math.sqrt(1 / (vs[i]! * vs[i]!) - rayParameter * rayParameter);
      asP += thickness[i]! * Math.sqrt(1 / (vp[i]! * vp[i]!) - rayParameter * rayParameter);
    }
    for (let i = 0; i < x.length; i++) out[offset + i] = x[i] === 1 ? asS - asP : asS + asP;
    return asP > 0;
  };
}

/** The filter's delayed term is solved for, since it falls between the samples and before the first. */
function filtered(set: Placed & { kind: "rf" }): Predictor {
  const direct = receiverFunction(set), { resonance, x, offset } = set;
  if (!resonance) return direct;
  const delayed = receiverFunction({ ...set, x: x.map((time) => time - resonance.delay), offset: 0 });
  const echo = new Float64Array(x.length);
  return (layers, out) => {
    if (!direct(layers, out) || !delayed(layers, echo)) return false;
    for (let i = 0; i < echo.length; i++) out[offset + i]! += resonance.r0 * echo[i]!;
    return true;
  };
}

/** Times that are not evenly spaced are read from a grid fine enough for linear interpolation. */
function receiverFunction({ x, offset, rayParameter, gaussian }: Placed & { kind: "rf" }): Predictor {
  const start = x[0]!, span = x.at(-1)! - start, even = span / (x.length - 1);
  const isEven = x.every((time, i) => Math.abs(time - start - i * even) < 0.01 / gaussian);
  const step = isEven ? even : 0.05 / gaussian;
  const count = isEven ? x.length : Math.ceil(span / step) + 2;
  const solver = createReceiverFunctionSolver({ rayParameter, gaussian, start, step, count });
  return (layers, out) => {
    if (!solver.solve(layers)) return false;
    const { radial } = solver;
    for (let i = 0; i < x.length; i++) {
      const place = isEven ? i : (x[i]! - start) / step, j = Math.floor(place);
      out[offset + i] = isEven ? radial[i]! : radial[j]! + (place - j) * (radial[j + 1]! - radial[j]!);
    }
    return true;
  };
}
