import { InputError } from "../../../errors.ts";
import { MODEL_RADIUS_KM } from "../../../geo/sphere.ts";
import type { ProfileDraws } from "../../../posterior/posterior.ts";
import { assumedBaseWarning, cutLayersWarning, likelyBaseKm } from "../layers.ts";
import type { Matrix } from "./npy.ts";

/** A BayHunter row without its padding: n speeds, then the n depths of their nuclei, shallowest first. */
export function readNuclei(models: Matrix, row: number, file: string): Float32Array {
  const refuse = (cause: string): never => {
    throw new InputError(
      `row ${row + 1} is not a BayHunter model (speeds, then depths, then NaN): ${cause}`,
      {
        file,
      },
    );
  };
  const numbers: number[] = [];
  for (let column = 0; column < models.columns; column++) {
    const value = models.at(row, column);
    if (!Number.isNaN(value)) numbers.push(value);
  }
  if (numbers.length % 2 === 1) refuse("it has an odd count of numbers");
  const count = numbers.length / 2;
  for (let i = 0; i < count; i++) {
    const [vs, depth] = [numbers[i]!, numbers[count + i]!];
    if (!(vs >= 0 && vs <= 10)) refuse(`it has a Vs of ${vs} km/s`);
    if (!(depth >= 0 && depth <= MODEL_RADIUS_KM)) refuse(`it has a depth of ${depth} km`);
    if (i > 0 && depth < numbers[count + i - 1]!) refuse("its depths do not increase");
  }
  return Float32Array.from(numbers);
}

/** Layers whose interfaces lie halfway between nuclei. */
export function voronoiProfile(
  models: Float32Array[],
  maxDepthKm: number | undefined,
  file: string,
  warnings: string[],
): ProfileDraws {
  const topsOf = (model: Float32Array): Float32Array =>
    model.subarray(model.length / 2).map((depth, i, depths) => i === 0 ? 0 : (depths[i - 1]! + depth) / 2);
  // The half-space reaches at least as deep as its own nucleus.
  const baseKm = maxDepthKm ??
    models.reduce((base, model) => Math.max(base, likelyBaseKm(topsOf(model)) || 0, model.at(-1)!), 0);
  if (baseKm === 0) throw new InputError("the models have no depth; give --max-depth", { file });
  if (maxDepthKm === undefined) warnings.push(assumedBaseWarning(baseKm));

  const size = models.reduce((sum, model) => sum + model.length, 0);
  const [offsets, depth, value] = [
    new Uint32Array(models.length + 1),
    new Float32Array(size),
    new Float32Array(size),
  ];
  let point = 0;
  models.forEach((model, draw) => {
    const tops = topsOf(model);
    for (let i = 0; i < tops.length && tops[i]! < baseKm; i++) {
      value[point] = value[point + 1] = model[i]!;
      depth[point++] = tops[i]!;
      depth[point++] = Math.min(tops[i + 1] ?? baseKm, baseKm);
    }
    offsets[draw + 1] = point;
  });
  if (point < size && maxDepthKm !== undefined) warnings.push(cutLayersWarning(baseKm));
  return { kind: "draws", offsets, depth: depth.slice(0, point), value: value.slice(0, point) };
}
