/** `align=moho`: columns in which the Moho stays a jump. See docs/method.md. */
import { cross } from "d3-array";
import { InputError } from "../errors.ts";
import { KM_PER_DEGREE } from "../geo/sphere.ts";
import { RIGID_KM } from "../posterior/about-moho.ts";
import { CRUST_BASE_KM, OFFSETS_KM } from "../volume/offset-layer.ts";
import type { Alignment } from "./answers.ts";
import { Catalogue, needsPick } from "./catalogue.ts";
import { difference, type Sampler } from "./difference.ts";
import { toValue } from "./json-number.ts";
import type { ModelSource } from "./model-source.ts";
import { offsetField } from "./offset-field.ts";
import { isPeriodAxis } from "./periods.ts";
import { fieldSampler, type Places, sample } from "./sample.ts";
import { type QuantityQuery, select, type Selection } from "./selection.ts";

export interface AlignedQuery extends QuantityQuery {
  /** Reads each side of the median Moho from the draws' own crust or mantle. */
  align?: Alignment;
}

/** The plain answer mixes crust and mantle wherever the Moho may lie, so none of it is used inside this interval. */
const MOHO_LEVEL = 0.99;
/** Beyond that the plain answer takes over, across a third as far again, and at least this. */
const LEAST_FADE_KM = 3;
/** The top of the crust follows the surface and not the Moho, and is always the plain answer. */
const CRUST_SHARE = 0.75;

/** Every depth under every place, with what the answer's header must add to say how it was read. */
export function sampleAligned(
  model: ModelSource,
  query: AlignedQuery,
  selection: Selection,
  places: Places,
  depths: readonly number[],
): { sampler: Sampler; said: { align?: Alignment; picked?: string } } {
  const { align, minus, pick } = query, { variable, level } = selection.header;
  if (align !== undefined && align !== "moho") {
    throw new InputError(`align must be moho, not ${JSON.stringify(align)}`, { parameter: "align" });
  }
  if (!align || !selection.field.spec.depths) {
    return { sampler: sample(selection, places, { every: depths }), said: {} };
  }
  const models = minus ? [model, minus] : [model];
  for (const each of models) {
    const refusal = whyNotAligned(each, variable, pick);
    if (!refusal) continue;
    throw each === model
      ? refusal
      : new InputError(`cannot subtract ${each.id}: ${refusal.reason}`, { parameter: "align" });
  }
  const [own, other] = models.map((each) => aligned(each, { variable, level, pick }, places, depths));
  const picked = models.map((each) => new Catalogue(each.manifest, pick).picker?.pick.description).find(
    Boolean,
  );
  return { sampler: other ? difference(own!, other) : own!, said: { align, ...picked && { picked } } };
}

/** Undefined if the variable can be aligned. */
export function whyNotAligned(model: ModelSource, variable: string, pick?: string): InputError | undefined {
  const catalogue = new Catalogue(model.manifest, pick);
  const refuse = (reason: string) => new InputError(`align=moho ${reason}`, { parameter: "align" });
  if (isPeriodAxis(model.manifest.axis)) return refuse("needs depths, and this model has periods");
  if (catalogue.unit(variable) === "label") return refuse(`needs values, and ${variable} holds labels`);
  if (catalogue.allSurfaces.includes("moho") && catalogue.unit("moho") === "km") return undefined;
  return catalogue.shear ? needsPick("align=moho", "align") : refuse("needs a Moho, and this model has none");
}

/** Each statistic is the same weighted mean of the two readings, which keeps the five in order. */
function aligned(
  model: ModelSource,
  query: QuantityQuery,
  places: Places,
  depths: readonly number[],
): Sampler {
  const selection = select(model, query), { variable, level } = selection.header;
  const plain = sample(selection, places, { every: depths });
  const near = { lon: [] as number[], lat: [] as number[], offsets: [] as number[] };
  const shares: [cell: number, weight: number][] = [];
  mohoZones(model, query, places, !selection.field.spec.moho || !!query.pick).forEach(
    ({ mohoKm, above, below }, place) => {
      depths.forEach((depthKm, d) => {
        const km = depthKm - mohoKm;
        const weight = km < 0 ? weightAt(-km, above, CRUST_SHARE * mohoKm) : weightAt(km, below, Infinity);
        if (!(weight > 0)) return;
        shares.push([place * depths.length + d, weight]);
        near.lon.push(places.lon[place]!);
        near.lat.push(places.lat[place]!);
        near.offsets.push(km < 0 ? Math.min(km, CRUST_BASE_KM) : km);
      });
    },
  );
  if (shares.length === 0) return plain;
  const field = offsetField(model, variable, places, new Catalogue(model.manifest, query.pick).picker);
  const relative = fieldSampler(field, level, near, { each: near.offsets });
  return (name) => {
    const [values, sided] = [plain(name), relative(name)];
    shares.forEach(([cell, weight], i) => {
      // No data stays no data, and a place whose draws end short of this offset keeps its plain value.
      if (!Number.isNaN(sided[i]!)) values[cell]! += weight * (sided[i]! - values[cell]!);
    });
    return values;
  };
}

/** At each place, the median Moho, and how far above and below it the plain answer mixes crust and mantle. */
function mohoZones(
  model: ModelSource,
  { pick }: QuantityQuery,
  places: Places,
  isAtFixedDepth: boolean,
): { mohoKm: number; above: number; below: number }[] {
  const moho = select(model, { variable: "moho", pick, level: MOHO_LEVEL });
  const here = sample(moho, places, { every: [0] });
  const [median, lower, upper] = [here("median"), here("lower"), here("upper")];
  // A volume that does not follow its Moho also mixes in the Mohos of the places around.
  const around = (isAtFixedDepth ? nodesAround(model, places) : [])
    .map((nodes) => sample(moho, nodes, { every: [0] })("median"));
  return Array.from(median, (km, i) => {
    const apart = around.map((others) => others[i]! - km || 0);
    return {
      // As the answer states it, so that a depth is on the side that the reader takes it for.
      mohoKm: toValue(km) ?? NaN,
      above: (km - lower[i]! || 0) - Math.min(0, ...apart),
      below: (upper[i]! - km || 0) + Math.max(0, ...apart),
    };
  });
}

/** The corners of each place's cell, and for a model of stations the nodes about one spacing beyond them. */
function nodesAround({ grid, manifest: { isGrid, plan } }: ModelSource, { lon, lat }: Places): Places[] {
  const { columns, rows, step, wraps } = grid.spec;
  const stride = Math.ceil(plan.spacingKm / KM_PER_DEGREE / step);
  const steps = isGrid ? [0, 1] : [-stride, 0, 1, 1 + stride];
  const cells = Array.from(lon, (east, i) => grid.locate(east, lat[i]!, plan.window));
  const within = (index: number, count: number): number => Math.max(0, Math.min(count - 1, index));
  return cross(steps, steps, (east, north) => {
    const nodes = cells.map(([x, y]) =>
      grid.position(
        wraps ? ((x | 0) + east + columns) % columns : within((x | 0) + east, columns),
        within((y | 0) + north, rows),
      )
    );
    return { lon: nodes.map(([lon]) => lon), lat: nodes.map(([, lat]) => lat) };
  });
}

/** 1 across the mixed zone, then down to 0 with no kink at either end. */
function weightAt(distanceKm: number, mixedKm: number, roomKm: number): number {
  const wanted = RIGID_KM + mixedKm;
  const reach = wanted + Math.max(LEAST_FADE_KM, wanted / 3);
  const end = Math.min(reach, OFFSETS_KM.at(-1)!, Math.max(roomKm, 2 * RIGID_KM));
  const start = Math.max(RIGID_KM, wanted * end / reach);
  const left = Math.max(0, Math.min(1, (end - distanceKm) / (end - start)));
  return left * left * (3 - 2 * left);
}
