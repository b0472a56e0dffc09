import { type Column, valueAt } from "../columns.ts";
import type { Model } from "./cells.ts";
import type { VoronoiTrace } from "./chain.ts";
import { toColumn } from "./column.ts";
import { Layering } from "./layering.ts";
import type { VoronoiSetup } from "./setup.ts";

const DEPTHS_KM = [1, 3, 6, 10, 15, 20, 25, 30, 35, 40, 50, 60, 80, 120, 160, 240], VPVS_DEPTHS_KM = [10, 25];

/** What R-hat and ESS are judged on. A cell has no identity from draw to draw, so these are read at fixed depths. */
export class Watched {
  readonly #layering: Layering;
  /** Each test goes over all the earlier draws again. */
  readonly #columns = new Map<Model, Column>();

  constructor(readonly setup: VoronoiSetup) {
    this.#layering = new Layering(setup.prior);
  }

  /** Each quantity's draws, chain by chain. */
  quantities(traces: VoronoiTrace[]): Record<string, Float64Array[]> {
    const { prior, options } = this.setup, random = this.setup.random("ties");
    const columns = traces.map(({ models }) => models.map((model) => this.#columnOf(model)));
    const found: Record<string, Float64Array[]> = {};
    for (const name of Object.keys(columns[0]![0]!.profiles)) {
      // Xi is often exactly 1, so Vsh speaks for it.
      if (name === "xi" || name === "vsv") continue;
      for (const km of name === "vs" || name === "vsh" ? DEPTHS_KM : VPVS_DEPTHS_KM) {
        const depth = km + options.prior.water_depth;
        if (depth >= prior.bottomKm) continue;
        found[`${name} at ${depth} km`] = columns.map((chain) =>
          new Float64Array(chain.map(({ profiles }) => valueAt(profiles[name]!, depth)))
        );
      }
    }
    // Ties are broken at random, because the tails of a quantity that is mostly one value have no ESS.
    found.moho = columns.map((chain) =>
      new Float64Array(chain.map(({ surfaces }) => surfaces.moho || prior.bottomKm + random.uniform()))
    );
    found["the number of layers"] = traces.map(({ models }) =>
      new Float64Array(models.map(({ cuts }) => cuts[0]!.length + random.uniform()))
    );
    if (options.sampler.likelihood) {
      found.likelihood = traces.map((trace) => new Float64Array(trace.logLikelihoods));
    }
    return found;
  }

  #columnOf(model: Model): Column {
    if (!this.#columns.has(model)) this.#columns.set(model, toColumn(model, this.#layering));
    return this.#columns.get(model)!;
  }
}
