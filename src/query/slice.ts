import { quantileSorted } from "d3-array";
import { LRUCache } from "lru-cache";
import { InputError } from "../errors.ts";
import type { Bounds } from "../geo/bounds.ts";
import { RADIANS } from "../geo/sphere.ts";
import { type Statistic, STATISTICS } from "../posterior/statistics.ts";
import { isPerturbation } from "../posterior/variables.ts";
import type { Field } from "../volume/field.ts";
import { sampleSlice } from "../volume/slice.ts";
import type { AnswerHeader } from "./answers.ts";
import { parseDepth } from "./depth.ts";
import { difference, type Sampler } from "./difference.ts";
import { exceedance } from "./exceedance.ts";
import type { ModelSource } from "./model-source.ts";
import { checkPeriods, isPeriodAxis } from "./periods.ts";
import { missingDepth } from "./point.ts";
import { type QuantityQuery, select, type Selection, selectReference } from "./selection.ts";
import type { SliceStat, SliceView } from "./slice-view.ts";

export interface SliceQuery extends QuantityQuery {
  depth?: number | string;
  /** What `anomaly` is a percentage of. Default: the slice's mean. */
  reference?: number | string;
  /** In place of `reference`: the anomaly is from this model at the same place and depth. */
  referenceModel?: ModelSource;
  /** What `probability` is the chance of exceeding. */
  threshold?: number;
}

/** A colour scale or a mean is taken from at most this many nodes along each side. */
const SURVEY_SIDE = 1000;

/** The numbers that take a pass over a whole slice, which all its tiles then share. */
const surveys = new LRUCache<string, { result: unknown }>({ max: 4096 });

export function querySlice(model: ModelSource, query: SliceQuery): SliceView {
  const plain = select(model, query);
  const hasDepth = plain.field.spec.depths !== null;
  if (hasDepth && query.depth === undefined) throw missingDepth(plain.header);
  const depth = hasDepth ? parseDepth(query.depth!) : null;
  const span = typeof depth === "number" ? undefined : depth ?? undefined;
  if (typeof depth === "number" && isPeriodAxis(plain.header.axis)) {
    for (const field of [plain.field, plain.subtracted]) if (field) checkPeriods(field.spec.depths!, depth);
  }
  const selection = span ? select(model, query, span) : plain;
  const { referenceModel, reference, threshold } = query;
  return new Slice(selection, span?.text ?? depth as number | null, {
    threshold,
    value: reference === undefined || referenceModel ? undefined : parseReference(reference),
    model: referenceModel && selectReference(selection, referenceModel, query, span),
  });
}

function parseReference(reference: number | string): number {
  const value = Number(reference);
  if (Number.isFinite(value) && value !== 0) return value;
  throw new InputError(`reference must be a number other than 0, not ${JSON.stringify(reference)}`, {
    parameter: "reference",
  });
}

function isStatistic(stat: SliceStat): stat is Statistic {
  return (STATISTICS as readonly string[]).includes(stat);
}

interface Baselines {
  value?: number;
  model?: Selection;
  threshold?: number;
}

class Slice implements SliceView {
  readonly header: AnswerHeader;
  readonly bounds: Bounds;
  readonly step: number;
  readonly latStep?: number;
  readonly referenceModel?: string;
  readonly threshold?: number;

  constructor(
    private readonly selection: Selection,
    readonly depth: number | string | null,
    private readonly baselines: Baselines,
  ) {
    const reference = baselines.model?.header;
    this.referenceModel = reference && `${reference.model}@${reference.version}`;
    this.threshold = baselines.threshold;
    const { grid, window } = selection.field.spec;
    this.header = selection.header;
    this.bounds = grid.bounds(window);
    this.step = grid.spec.step;
    this.latStep = grid.spec.latStep;
  }

  sample(stat: SliceStat, lons: Float64Array, lats: Float64Array, spare?: Float32Array): Float32Array {
    const { field, subtracted } = this.selection;
    if (!subtracted && isStatistic(stat)) {
      return this.#sampler(field, lons, lats, this.header.level, spare)(stat);
    }
    const own = this.#sampler(field, lons, lats);
    const sampler = subtracted ? difference(own, this.#sampler(subtracted, lons, lats)) : own;
    if (stat === "width") {
      const [width, lower] = [sampler("upper"), sampler("lower")];
      for (let i = 0; i < width.length; i++) width[i]! -= lower[i]!;
      return width;
    }
    if (stat === "probability") {
      const atLevel = (level: number): Sampler => {
        const own = this.#sampler(field, lons, lats, level);
        return subtracted ? difference(own, this.#sampler(subtracted, lons, lats, level)) : own;
      };
      return exceedance(this.header, this.threshold, atLevel);
    }
    if (stat !== "anomaly") return sampler(stat);
    if (this.header.unit === "%" || isPerturbation(this.header.variable)) {
      throw new InputError(`${this.header.variable} is a perturbation already, so it has no anomaly`, {
        parameter: "stat",
      });
    }
    const values = sampler("mean");
    const references = this.baselines.model && this.#sampler(this.baselines.model.field, lons, lats)("mean");
    const common = references ? NaN : this.reference() ?? NaN;
    if (common <= 0) {
      throw new InputError(
        `an anomaly is a percentage of a value above 0, and the reference of ${this.header.variable} here is ${
          Number(common.toPrecision(4))
        }`,
        { parameter: "stat" },
      );
    }
    for (let i = 0; i < values.length; i++) {
      const reference = references && references[i]! > 0 ? references[i]! : common;
      values[i] = 100 * (subtracted ? values[i]! : values[i]! - reference) / reference;
    }
    return values;
  }

  range(stat: SliceStat): [number, number] | null {
    return this.#survey(stat, (lons, lats) => {
      const values = this.sample(stat, lons, lats).filter(Number.isFinite).sort() as unknown as number[];
      return values.length === 0 ? null : [quantileSorted(values, 0.02)!, quantileSorted(values, 0.98)!];
    });
  }

  /** By area. A difference is a percentage of the model that was subtracted. */
  reference(): number | null {
    return this.baselines.value ?? this.#survey("reference", (lons, lats) => {
      const values = this.#sampler(
        this.baselines.model?.field ?? this.selection.subtracted ?? this.selection.field,
        lons,
        lats,
      )("mean");
      let sum = 0, total = 0;
      lats.forEach((lat, j) => {
        const area = Math.cos(lat * RADIANS);
        for (const value of values.subarray(j * lons.length, (j + 1) * lons.length)) {
          if (Number.isNaN(value)) continue;
          sum += area * value;
          total += area;
        }
      });
      return total > 0 ? Math.fround(sum / total) : null;
    });
  }

  #sampler(
    field: Field,
    lons: Float64Array,
    lats: Float64Array,
    level: number = this.header.level,
    into?: Float32Array,
  ): Sampler {
    const depthKm = typeof this.depth === "number" ? this.depth : 0;
    return (name) => sampleSlice(field, field.statistic(name, level), depthKm, lons, lats, into);
  }

  #survey<T>(name: string, compute: (lons: Float64Array, lats: Float64Array) => T): T {
    const { model, version, variable, level, picked, minus } = this.header;
    const key = [
      model,
      version,
      variable,
      level,
      picked,
      minus,
      this.depth,
      this.baselines.value,
      this.referenceModel,
      this.threshold,
      name,
    ].join(
      "|",
    );
    if (!surveys.has(key)) {
      const { grid, window: [west, south, east, north] } = this.selection.field.spec;
      const thinned = (nodes: Float64Array): Float64Array =>
        nodes.filter((_, i) => i % Math.ceil(nodes.length / SURVEY_SIDE) === 0);
      const result = compute(
        thinned(grid.lon.subarray(west, east + 1)),
        thinned(grid.lat.subarray(south, north + 1)),
      );
      surveys.set(key, { result });
    }
    return surveys.get(key)!.result as T;
  }
}
