/** How the weighted residuals of a model change with each field, by finite differences. */
import type { Random } from "../../numerics/random.ts";
import { cellAt, copyModel, type Model } from "./cells.ts";
import type { Misfit, NoiseDraw } from "./misfit.ts";
import type { VoronoiPrior } from "./prior.ts";

/** The finite difference, in the field's spread. That of curves stands well clear of their solver's tolerance. */
const NUDGE = { curves: 0.1, traces: 0.02 };

export interface Slopes {
  model: Model;
  /** What weighted them. */
  noise: NoiseDraw[];
  residuals: Float64Array;
  /** For each field in turn, for a unit change from the top down to each of `spans` + 1 even places. */
  rows: Float64Array[];
}

/** Of those models that can be solved. */
export function slopesOf(models: Model[], spans: number, misfit: Misfit, random: Random): Slopes[] {
  const count = misfit.noises.reduce((sum, { set }) => sum + set.x.length, 0), { prior } = misfit;
  return models.flatMap((model) => {
    if (count === 0 || misfit.logLikelihood(model) === -Infinity) return [];
    const noise = misfit.drawNoise(random);
    const residuals = misfit.residuals(noise, new Float64Array(count));
    const rows = prior.fields.flatMap(({ marginal }, field) => {
      const step = NUDGE[prior.hasTraces ? "traces" : "curves"] * marginal.spread(0.5);
      let row: Float64Array = new Float64Array(count);
      return Array.from({ length: spans + 1 }, (_, i) => {
        if (i > 0 && misfit.logLikelihood(nudged(prior, model, field, i / spans, step)) > -Infinity) {
          row = misfit.residuals(noise, new Float64Array(count));
          for (let k = 0; k < count; k++) row[k] = (row[k]! - residuals[k]!) / step;
        }
        return row;
      });
    });
    return [{ model, noise, residuals, rows }];
  });
}

function nudged(prior: VoronoiPrior, model: Model, field: number, place: number, step: number): Model {
  const { partition, neutral } = prior.fields[field]!, { cells, fields } = prior.partitions[partition]!;
  const next = copyModel(model), cell = cellAt(model.cuts[partition]!, place);
  if (place < 1 && cells[1] > 1) {
    next.cuts[partition] = next.cuts[partition]!.toSpliced(cell, 0, place);
    for (const f of fields) next.values[f]!.splice(cell, 0, next.values[f]![cell]!);
  }
  const values = next.values[field]!;
  for (let i = 0; i <= cell; i++) values[i] = (Number.isNaN(values[i]) ? neutral! : values[i]!) + step;
  return next;
}
