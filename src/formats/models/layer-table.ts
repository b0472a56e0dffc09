/** A layered model for the forward solvers, from model96 or a table. */
import { InputError, type InputLocation } from "../../errors.ts";
import { emptyLayers, type Layers, MAX_LAYERS } from "../../forward/layers.ts";
import { readLayerRows } from "./layer-columns.ts";
import { isModel96, type Model96Layer, readModel96 } from "./model96.ts";
import { toUtf8 } from "../table/encoding.ts";

/** A fluid this deep is the outer core of a whole-Earth model. */
const CORE_KM = 2800;

/** `columns` says what a table's columns hold, as in `top=1,vs=2,vp=3,density=4`. */
export function readLayerTable(
  source: Uint8Array | string,
  file: string,
  warnings: string[] = [],
  columns?: string,
): Layers {
  const text = new TextDecoder().decode(toUtf8(source, file, []));
  let rows = isModel96(text.replace(/^\s*#.*$/gm, ""))
    ? readModel96(text, file, warnings, true)
    : readLayerRows(text, file, columns, warnings);
  rows = aboveCore(rows, warnings);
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

function aboveCore(rows: Model96Layer[], warnings: string[]): Model96Layer[] {
  let topKm = 0;
  for (const [i, { thickness, vs }] of rows.entries()) {
    if (vs === 0 && topKm > CORE_KM) {
      warnings.push(
        `The core, from ${topKm.toFixed(0)} km, is left out, and the layer above it is the half-space.`,
      );
      return rows.slice(0, i);
    }
    topKm += thickness;
  }
  return rows;
}

function checkAnisotropy({ vp, vs, xi = 1, phi = 1, eta = 1 }: Model96Layer, where: InputLocation): void {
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
