import type { Layers } from "../../forward/layers.ts";
import type { Column } from "../columns.ts";
import type { Model } from "./cells.ts";
import type { Layering } from "./layering.ts";
import { pickMoho, pickSediment } from "./picks.ts";
import { voigtVs } from "./voigt.ts";

/** One model as it is reported. */
export function toColumn(model: Model, layering: Layering): Column {
  const layers = layering.build(model), { prior } = layering, { vs, vp, xi, density } = layers;
  const line = (valueOf: (i: number) => number): Column["profiles"][string] =>
    polyline(layers, prior.bottomKm, valueOf);
  const ofRock = (valueOf: (i: number) => number) => line((i) => vs[i] === 0 ? NaN : valueOf(i));
  const profiles: Column["profiles"] = { vs: line((i) => voigtVs(layers, i)) };
  if (prior.indexOf("vpvsShare") >= 0) profiles.vpvs = ofRock((i) => vp[i]! / voigtVs(layers, i));
  if (prior.indexOf("density") >= 0) profiles.density = ofRock((i) => density[i]!);
  if (prior.indexOf("xi") >= 0) {
    profiles.vsv = line((i) => vs[i]!);
    profiles.vsh = line((i) => vs[i]! * Math.sqrt(xi[i]!));
    profiles.xi = ofRock((i) => xi[i]!);
  }
  return { profiles, surfaces: { moho: pickMoho(layers), sediment: pickSediment(layers) } };
}

/** Layers that differ only in another quantity are joined. */
function polyline(
  layers: Layers,
  bottomKm: number,
  valueOf: (i: number) => number,
): Column["profiles"][string] {
  const depth: number[] = [], value: number[] = [];
  for (let i = 0, top = 0; i < layers.count; top += layers.thickness[i++]!) {
    const own = valueOf(i), bottom = i + 1 < layers.count ? top + layers.thickness[i]! : bottomKm;
    if (i > 0 && Math.abs(own - value.at(-1)!) < 1e-9) depth[depth.length - 1] = bottom;
    else {
      depth.push(top, bottom);
      value.push(own, own);
    }
  }
  return { depth, value };
}
