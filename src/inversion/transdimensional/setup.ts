import { InputError } from "../../errors.ts";
import type { Random } from "../../numerics/random.ts";
import type { Station } from "../sampler.ts";
import type { Model } from "./cells.ts";
import type { Misfit } from "./misfit.ts";
import type { VORONOI_OPTIONS } from "./options.ts";
import { VoronoiPrior } from "./prior.ts";

export interface VoronoiSetup extends Station<typeof VORONOI_OPTIONS> {
  prior: VoronoiPrior;
}

const TRIES = 100_000;

export function setUpVoronoi(station: Station<typeof VORONOI_OPTIONS>): VoronoiSetup {
  const { options, sets } = station;
  const prior = new VoronoiPrior(options.prior, sets);
  if (options.prior.tie_sediment && !prior.tie) {
    throw new InputError("prior.tie_sediment needs a receiver function that states its resonance filter", {
      parameter: "prior.tie_sediment",
    });
  }
  if (prior.tie && prior.tie.delay > 10) {
    throw new InputError(`a resonance delay of ${prior.tie.delay} s is too long for a layer of sediment`, {
      parameter: "prior.tie_sediment",
    });
  }
  return { ...station, prior };
}

/** A draw of the prior that meets its constraints, with at most `most` cells if the prior allows so few. */
export function drawAllowed(misfit: Misfit, random: Random, most?: number): Model {
  for (let tries = 0; tries < TRIES; tries++) {
    const model = misfit.prior.draw(random, most);
    if (misfit.load(model)) return model;
  }
  throw new InputError(
    "hardly any layered model meets the prior: widen prior.moho, prior.sediment or prior.vs",
    {
      parameter: "prior",
    },
  );
}
