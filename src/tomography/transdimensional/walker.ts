import { RADIANS, type Vector } from "../../geo/sphere.ts";
import type { Random } from "../../numerics/random.ts";
import { NucleusPrior } from "./nucleus-prior.ts";
import type { Path } from "../paths.ts";
import { type MapPrior, SlownessProposal } from "./prior.ts";
import { type Rays, residualsOf } from "../rays.ts";
import { Residuals } from "./residuals.ts";
import type { Trial } from "./trial.ts";
import { Voronoi } from "./cells.ts";

export interface Start {
  cells: number;
  /** For each pixel. A cell starts with the value at its nucleus. */
  slowness: Float64Array;
}

/**
 * The reversible-jump steps of Bodin and Sambridge (2009). Each says whether it was accepted.
 * The paths judge it, unless another `trial` is given.
 */
export class Walker {
  readonly cells: Voronoi;
  readonly residuals: Residuals;
  /** Of each cell, in s/km. */
  readonly slowness: Float64Array;
  readonly #proposal: SlownessProposal;
  readonly #places: NucleusPrior;

  constructor(
    paths: readonly Path[],
    private readonly rays: Rays,
    private readonly prior: MapPrior,
    start: Start,
    private readonly random: Random,
  ) {
    const cells = this.cells = new Voronoi(rays, prior.mostCells);
    this.slowness = new Float64Array(prior.mostCells);
    this.#proposal = new SlownessProposal(prior, random);
    this.#places = new NucleusPrior(paths, rays, random);
    const [least, most] = [1.0001 / prior.velocity[1], 0.9999 / prior.velocity[0]];
    while (cells.count < Math.min(start.cells, prior.mostCells)) {
      const { place, pixel } = this.#places.draw();
      this.slowness[cells.count] = Math.min(most, Math.max(least, start.slowness[pixel]!));
      cells.planBirth(place);
      cells.place(cells.count, place);
    }
    const map = Float64Array.from(cells.owner, (cell) => this.slowness[cell]!);
    this.residuals = new Residuals(rays.lengths, residualsOf(paths, rays, map));
  }

  birth(trial: Trial = this.residuals): boolean {
    const { cells, slowness } = this, cell = cells.count;
    if (cell === this.prior.mostCells) return false;
    const { place } = this.#places.draw(), reference = slowness[cell] = slowness[0]!;
    cells.planBirth(place);
    this.#weigh(trial, true);
    const { precision } = trial, best = reference + trial.slope / precision;
    const value = this.#proposal.draw(best, precision);
    if (
      !this.#accepts(trial.gainWith(value - reference) + this.#proposal.logRatio(value, best, precision))
    ) {
      return false;
    }
    trial.commit(value - reference);
    slowness[cell] = value;
    cells.place(cell, place);
    return true;
  }

  death(trial: Trial = this.residuals): boolean {
    const { cells, slowness } = this, cell = this.#anyCell();
    if (cells.count === 1) return false;
    cells.planDeath(cell);
    this.#weigh(trial, true);
    const { precision } = trial, best = slowness[cell]! + trial.slopeBefore / precision;
    if (!this.#accepts(trial.gain - this.#proposal.logRatio(slowness[cell]!, best, precision))) {
      return false;
    }
    trial.commit(0);
    cells.remove(cell);
    slowness[cell] = slowness[cells.count]!;
    return true;
  }

  move(trial: Trial = this.residuals): boolean {
    const { cells, random, rays } = this, cell = this.#anyCell(), from = cells.nucleus(cell);
    // Well-resolved cells allow only small moves and the others need large ones, so the sizes are mixed.
    const pixelsWide = Math.sqrt(rays.nodes.length / cells.count);
    const size = rays.lattice.step * RADIANS * Math.exp(random.uniform(-3, Math.log(0.6 * pixelsWide)));
    const x = random.normal(from[0], size),
      y = random.normal(from[1], size),
      z = random.normal(from[2], size);
    const length = Math.sqrt(x * x + y * y + z * z), place: Vector = [x / length, y / length, z / length];
    // Delayed acceptance: the prior decides first, as that costs no paths.
    if (random.uniform() * this.#places.densityAt(from) >= this.#places.densityAt(place)) return false;
    cells.planMove(cell, place);
    this.#weigh(trial, false);
    if (!this.#accepts(trial.gain)) return false;
    trial.commit(0);
    cells.place(cell, place);
    return true;
  }

  value(trial: Trial = this.residuals): boolean {
    const { slowness } = this, cell = this.#anyCell(), now = slowness[cell]!;
    this.cells.planCell(cell);
    this.#weigh(trial, true);
    const { precision } = trial, best = now + trial.slope / precision;
    const value = this.#proposal.draw(best, precision);
    const odds = this.#proposal.logRatio(value, best, precision) -
      this.#proposal.logRatio(now, best, precision);
    if (!this.#accepts(trial.gainWith(value - now) + odds)) return false;
    trial.commit(value - now);
    slowness[cell] = value;
    return true;
  }

  /** Tries the cells' plan: all its pixels, or only those that change hands. */
  #weigh(trial: Trial, isWhole: boolean): void {
    const { cells: { pixels, owners, owner, planned }, slowness } = this;
    trial.begin();
    for (let i = 0; i < planned; i++) {
      const from = owner[pixels[i]!]!, to = owners[i]!;
      if (isWhole || from !== to) trial.add(pixels[i]!, slowness[to]! - slowness[from]!);
    }
    trial.weigh();
  }

  #accepts(logOdds: number): boolean {
    return logOdds >= 0 || Math.log(this.random.uniform()) < logOdds;
  }

  #anyCell(): number {
    return Math.floor(this.random.uniform(0, this.cells.count));
  }
}
