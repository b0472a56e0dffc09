import type { Random } from "../../numerics/random.ts";
import type { Trial } from "./trial.ts";
import type { Walker } from "./walker.ts";

export const STEP_KINDS = ["birth", "death", "move", "value"] as const;
export type StepKind = typeof STEP_KINDS[number];

/** The usual least share of steps that the paths judge: of births, deaths and moves, and of new values. */
const LEAST_PLAIN = { shape: 0.01, value: 0.15 } as const;
const MOST_PLAIN = 0.8;
/** The crossings of a path and a pixel that the average step may visit. A large cell has very many. */
const MOST_CROSSINGS = 8000;

/** Chooses each step of the cells, and whether the paths judge it (a plain step) or the background takes it back. */
export class StepMix {
  /** The share of plain steps, by kind. */
  #plain = [1, 1, 1, 1];
  /** By kind: the plain steps, and then the exchanges. */
  readonly #tried = new Float64Array(8);
  readonly #accepted = new Float64Array(8);

  constructor(
    private readonly walker: Walker,
    private readonly exchange: Trial | undefined,
    /** Of a path and a pixel, in the whole map. */
    private readonly crossings: number,
    private readonly random: Random,
  ) {
    this.#aimFor(0.1);
  }

  step(): void {
    const { walker, exchange, random } = this;
    const pick = random.uniform(), kind = pick < 0.3 ? 0 : pick < 0.6 ? 1 : pick < 0.88 ? 2 : 3;
    const isPlain = random.uniform() < this.#plain[kind]!;
    const trial = isPlain ? walker.residuals : exchange;
    const slot = isPlain ? kind : 4 + kind;
    this.#tried[slot]!++;
    if (walker[STEP_KINDS[kind]](trial)) this.#accepted[slot]!++;
  }

  /** Favours whichever way has had more births and deaths accepted, and counts afresh. Only for burn-in. */
  tune(): void {
    const tried = this.#tried, accepted = this.#accepted;
    const rate = (at: number): number =>
      (accepted[at]! + accepted[at + 1]!) / (tried[at]! + tried[at + 1]! + 1);
    // A plain step costs some ten times as much as an exchange.
    this.#aimFor(rate(0) / (rate(0) + 10 * rate(4) + 1e-3));
    tried.fill(0);
    accepted.fill(0);
  }

  /** The share of each kind of step that was accepted since the last tuning. */
  acceptance(): Record<StepKind, number> {
    const both = (counts: Float64Array, kind: number): number => counts[kind]! + counts[4 + kind]!;
    return Object.fromEntries(
      STEP_KINDS.map((name, kind) => [name, both(this.#accepted, kind) / both(this.#tried, kind)]),
    ) as Record<StepKind, number>;
  }

  #aimFor(share: number): void {
    if (!this.exchange) return;
    const affordable = MOST_CROSSINGS * this.walker.cells.count / this.crossings;
    const shape = Math.min(affordable, MOST_PLAIN, Math.max(LEAST_PLAIN.shape, share));
    // New values are few, and nearly always accepted, so they may have more.
    this.#plain = [shape, shape, shape, Math.max(shape, Math.min(LEAST_PLAIN.value, 4 * affordable))];
  }
}
