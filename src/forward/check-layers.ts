/** From layers as people give them to the solvers' arrays, refusing what no Earth can be. */
import { InputError, type InputLocation } from "../errors.ts";
import { MODEL_RADIUS_KM } from "../geo/sphere.ts";
import { emptyLayers, type Layers, MAX_LAYERS } from "./layers.ts";

export interface Layer {
  thickness: number;
  vp: number;
  vs: number;
  density: number;
  /** Infinity where there is no attenuation. */
  qp: number;
  qs: number;
  /** In anisotropic rock `vp` is Vph and `vs` is Vsv. What is absent is 1. */
  xi?: number;
  phi?: number;
  eta?: number;
  line?: number;
}

/** Each is thickness, Vp, Vs and density, then perhaps Qp and Qs (0 for no attenuation), then perhaps xi, phi and eta. */
export type LayerRows = readonly (readonly number[])[];

/** The rows run from the top down, in km, km/s and g/cm3, and the last is the half-space. */
export function toLayers(rows: LayerRows): Layers {
  if (!Array.isArray(rows) || rows.length === 0) {
    throw new InputError("the layers must be a list of one or more rows");
  }
  return checkedLayers(Array.from(rows, (row, i): Layer => {
    try {
      if (!Array.isArray(row) || ![4, 6, 9].includes(row.length) || ![...row].every(Number.isFinite)) {
        throw new InputError("a row is the numbers thickness, Vp, Vs, density[, Qp, Qs[, xi, phi, eta]]");
      }
      const [thickness, vp, vs, density, qp, qs, xi, phi, eta] = row;
      checkRock(vp, vs, density, {});
      if (qp && qp <= 1 || qs && qs <= 1) {
        throw new InputError(`Qp ${qp} and Qs ${qs} must exceed 1, or be 0 for no attenuation`);
      }
      return { thickness, vp, vs, density, qp: qp || Infinity, qs: qs || Infinity, xi, phi, eta };
    } catch (error) {
      throw new InputError(`layer ${i + 1}: ${(error as Error).message}`);
    }
  }));
}

/** Each row has passed `checkRock`. */
export function checkedLayers(rows: Layer[], file?: string): Layers {
  if (rows.length > MAX_LAYERS) {
    throw new InputError(`it has ${rows.length} layers, and the most allowed is ${MAX_LAYERS}`, { file });
  }
  const layers = emptyLayers(rows.length);
  layers.count = rows.length;
  rows.forEach((row, i) => {
    const { thickness, vp, vs, density, qp, qs, xi = 1, phi = 1, eta = 1, line } = row;
    const refuse = (reason: string): never => {
      throw new InputError(`layer ${i + 1} ${reason}`, { file, line });
    };
    const isLast = i === rows.length - 1;
    if (!isLast && !(thickness >= 0 && thickness <= MODEL_RADIUS_KM)) {
      refuse(`cannot be ${thickness} km thick`);
    }
    if (vs === 0 && isLast) refuse("is the half-space, which cannot be water (Vs 0)");
    if (vs === 0 && i > 0 && rows[i - 1]!.vs > 0) refuse("is water (Vs 0), which can only lie on top");
    if (vs > 0 && vs < 0.001) refuse(`has Vs ${vs}: give at least 0.001 km/s, or 0 for water`);
    if (3 * vp * vp <= 4 * vs * vs) {
      refuse(`has Vp ${vp} and Vs ${vs}, but Vp/Vs must exceed 1.155 in any solid`);
    }
    checkAnisotropy(row, { file, line });
    [layers.xi[i], layers.phi[i], layers.eta[i]] = [xi, phi, eta];
    [layers.thickness[i], layers.vp[i], layers.vs[i]] = [isLast ? 0 : thickness, vp, vs];
    [layers.density[i], layers.lossP[i], layers.lossS[i]] = [density, 1 / qp, 1 / qs];
  });
  return layers;
}

function checkAnisotropy({ vp, vs, xi = 1, phi = 1, eta = 1 }: Layer, where: InputLocation): void {
  if (xi === 1 && phi === 1 && eta === 1) return;
  const refuse = (reason: string): never => {
    const [x, p, e] = [xi, phi, eta].map((value) => Number(value.toPrecision(5)));
    throw new InputError(`xi ${x}, phi ${p} and eta ${e} ${reason}`, where);
  };
  if (vs === 0) refuse("must all be 1 in water");
  if (!(Math.min(xi, phi) >= 0.01 && Math.max(xi, phi) <= 100)) {
    refuse("are ratios, 1 in isotropic rock: xi and phi must be from 0.01 to 100");
  }
  const [A, L] = [vp * vp, vs * vs];
  if (!((A - xi * L) * phi * A > (eta * (A - 2 * L)) ** 2)) {
    refuse(`give no stable solid with Vph ${vp} and Vsv ${vs}: (A - N) C must exceed F²`);
  }
}

/** Refuses what no rock or water can be, in km/s and g/cm3. */
export function checkRock(vp: number, vs: number, density: number | undefined, where: InputLocation): void {
  if (!(vs >= 0 && vp > vs && vp < 20)) {
    throw new InputError(`Vp ${vp} and Vs ${vs} must be in km/s, and in that order`, where);
  }
  if (density !== undefined && !(density > 0 && density < 20)) {
    throw new InputError(`density ${density} must be in g/cm3`, where);
  }
}
