/** A model's columns as the forward solver takes them. */
import { range } from "d3-array";
import { type MapKind, STACK_FIELDS } from "../../analysis/predict-maps.ts";
import { InputError } from "../../errors.ts";
import { lossOfP, waterLayer } from "../../formats/export/assumed-rock.ts";
import type { ProfileLayer } from "../../formats/export/merge-layers.ts";
import { profileLayers } from "../../formats/export/profile-layers.ts";
import { MAX_LAYERS } from "../../forward/layers.ts";
import type { Place } from "../../geo/nearest.ts";
import { Catalogue } from "../../query/catalogue.ts";
import type { ModelSource } from "../../query/model-source.ts";
import { type InversionRules, inversionScaling, plainScaling, type Scaled, type Scaling } from "./scaling.ts";

export interface StackOptions {
  kind: MapKind;
  variable?: string;
  /** For layers whose Q the model does not give. */
  qs?: number;
  /** For layers whose Vp the model does not give. With `rules`, sediment keeps its own. */
  vpvs?: number;
  rules?: InversionRules;
  /** Places under more km of water are left out. */
  maxWater?: number;
}

export class Stacks {
  /** What was assumed in the stacks that were given out. */
  readonly assumptions = new Set<string>();
  /** What some layer lacked. */
  readonly scaled = new Set<keyof Scaled>();
  /** Why the last place to be left out was. */
  refusal?: string;
  shallowestBottomKm = Infinity;
  hasLoss = false;
  /** The places under water that were given out, and those that were left out for `maxWater`. */
  readonly marine = { kept: 0, dropped: 0 };
  variable?: string;
  readonly #scaling: Scaling;

  constructor(private readonly model: ModelSource, private readonly options: StackOptions) {
    const polarised = options.kind.startsWith("love") ? "vsh" : "vsv";
    this.variable = options.variable ??
      (new Catalogue(model.manifest).isStored(polarised) ? polarised : undefined);
    const { rules, vpvs } = options;
    this.#scaling = rules ? inversionScaling(model, rules, vpvs) : plainScaling(vpvs);
  }

  /** Null where the model has no whole column. */
  at(place: Place): Float32Array | null {
    try {
      return this.#read(place);
    } catch (error) {
      if (!(error instanceof InputError) || error.parameter === "variable") throw error;
      this.refusal = error.reason;
      return null;
    }
  }

  #read(place: Place): Float32Array {
    const query = { ...place, variable: this.variable };
    let column = profileLayers(this.model, query);
    const { topKm, bottomKm, waterKm, header } = column;
    if (Math.max(waterKm, column.floorKm || 0) > (this.options.maxWater ?? Infinity)) {
      this.marine.dropped++;
      throw new InputError("it is under more water than --max-water");
    }
    if (column.layers.length >= MAX_LAYERS) {
      const depths = range(301).map((i) => topKm + (bottomKm - topKm) * (i / 300) ** 2);
      column = profileLayers(this.model, { ...query, depths });
    }
    if (topKm > 0 && waterKm === 0) {
      if (topKm > this.model.field(header.variable).levels[0]! + 1e-3) {
        this.assumptions.add(
          "Nodes under water of no stated depth, or with no data at the top, are left out.",
        );
        throw new InputError(
          "its rock starts below the surface, under water or no data, and it gives no water_depth",
        );
      }
      column.layers[0]!.thicknessKm += topKm;
      this.assumptions.add(`The model starts ${topKm} km down, and its first layer is continued up to 0.`);
    }
    this.variable = header.variable;
    const rockKm = waterKm || Math.min(topKm, 0);
    const scaled = this.#scaling.of(column.layers, { ...place, topKm: rockKm, variable: header.variable });
    this.shallowestBottomKm = Math.min(this.shallowestBottomKm, bottomKm);
    const layers = [
      ...waterKm > 0 ? [waterLayer(waterKm)] : [],
      ...column.layers.map((layer, i) => this.#filled(layer, scaled[i]!)),
    ];
    if (layers.length > MAX_LAYERS) throw new InputError(`it has more than ${MAX_LAYERS} discontinuities`);
    if (waterKm > 0) this.marine.kept++;
    return Float32Array.from(layers.flatMap((layer) => {
      const loss = { lossS: layer.shearLoss || 0, lossP: lossOfP(layer) || 0 };
      const fields = { ...layer, ...loss, thickness: layer.thicknessKm };
      return STACK_FIELDS.map((name) => fields[name]);
    }));
  }

  #filled(layer: ProfileLayer, scaled: Scaled): ProfileLayer {
    const filled = { ...layer, shearLoss: layer.shearLoss || 1 / (this.options.qs ?? Infinity) };
    for (const name of ["vp", "density", "shearLoss"] as const) {
      if (filled[name] > 0 || !(scaled[name] > 0)) continue;
      filled[name] = scaled[name];
      this.assumptions.add(this.#scaling.notes[name]!);
      this.scaled.add(name);
    }
    this.hasLoss ||= filled.shearLoss > 0;
    return filled;
  }
}
