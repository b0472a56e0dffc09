import type { Random } from "../../numerics/random.ts";
import { azimuthKernels } from "../anisotropy.ts";
import { discAverager } from "../disc-average.ts";
import { Field, type FieldPlan, ROUGHNESS_RANGE } from "./field.ts";
import { coarsen } from "../mesh.ts";
import { medianSlowness, type Path } from "../paths.ts";
import type { Rays } from "../rays.ts";
import type { Residuals } from "./residuals.ts";
import { product, type Sparse, times } from "../../numerics/sparse.ts";

export interface FieldOptions {
  anisotropy: boolean;
}

export type FieldName = "background" | "anisotropy" | "scatter";

/** Pixels between the smooth anisotropy's nodes. It needs paths of every azimuth, so it is less finely resolved. */
export const ANISOTROPY_SPACING = 6;
/** Stretching takes a pass over the paths, and matters only while a field is near nothing. */
const STRETCH_EVERY = 4;

/**
 * What adds to the cells' slowness. Each has its own unknown size, which falls to nothing if the paths do not ask
 * for it.
 *
 * - The background is smooth. Cells alone need thousands to follow a gradual change, and then never mix.
 * - Azimuthal anisotropy is smooth too. Left out, it is fitted by streaks and speckles of false velocity.
 * - Scatter is anisotropy that is independent from pixel to pixel. It takes up the errors that paths share when they
 *   cross one place in one direction, such as those of ray theory. It may not exceed the background's roughness, or it
 *   would also take up true structure that is too fine to resolve, and the intervals would leave that out.
 */
export class Fields {
  readonly background: Field;
  readonly byName = new Map<FieldName, Field>();
  /** Over a disc as wide as the smooth anisotropy's spacing. */
  readonly average?: (values: Float64Array) => Float64Array;
  readonly #hats?: Sparse;
  #rounds = 0;
  /** The scatter, until it joins. */
  #waiting?: Field;

  constructor(paths: readonly Path[], rays: Rays, { anisotropy }: FieldOptions, random: Random) {
    const reference = medianSlowness(paths);
    const add = (
      name: FieldName,
      plan: Pick<FieldPlan, "mesh" | "kernels" | "isWhite" | "allows">,
    ): Field => {
      // Chains start from different sizes, so that R-hat can tell whether they forget them.
      const field = new Field({ ...plan, reference, roughness: random.uniform(0.004, 0.016) }, random);
      this.byName.set(name, field);
      return field;
    };
    this.background = add("background", {
      mesh: rays,
      kernels: [rays.lengths],
      allows: (roughness) => roughness >= (this.byName.get("scatter")?.roughness ?? 0),
    });
    if (!anisotropy) return;
    const { mesh, hats } = coarsen(rays, ANISOTROPY_SPACING), kernels = azimuthKernels(paths, rays);
    this.#hats = hats;
    this.average = discAverager(rays, ANISOTROPY_SPACING / 2);
    add("anisotropy", { mesh, kernels: kernels.map((kernel) => product(kernel, hats)) });
    const allows = (roughness: number): boolean => roughness <= this.background.roughness;
    this.#waiting = add("scatter", { mesh: rays, kernels, isWhite: true, allows });
    this.#waiting.roughness = ROUGHNESS_RANGE[0];
  }

  /** Adds a slowness for each pixel to the background. */
  shift(residuals: Residuals, slowness: Float64Array): void {
    residuals.begin();
    slowness.forEach((change, pixel) => {
      residuals.add(pixel, change);
      this.background.values[0]![pixel]! += change;
    });
    residuals.commit(0);
  }

  /**
   * Lets the scatter join. It must wait until the paths have their full weight: it would fall to nothing before
   * that, and over many pixels it could take longer than a whole chain to grow again.
   */
  admitScatter(): void {
    if (this.#waiting) this.#waiting.roughness = Math.max(ROUGHNESS_RANGE[0], this.background.roughness / 2);
    this.#waiting = undefined;
  }

  draw(residuals: Residuals): void {
    const stretches = this.#rounds++ % STRETCH_EVERY === 0;
    residuals.revise((misfits, weights) => {
      for (const field of this.byName.values()) {
        if (field === this.#waiting) continue;
        field.draw(misfits, weights);
        if (stretches) field.stretch(misfits, weights);
      }
    });
  }

  /** The slowness that goes with cos 2ψ, and with sin 2ψ, at each pixel, scatter included. Empty if there is none. */
  anisotropy(): Float64Array[] {
    return this.byName.get("scatter")?.values.map((scatter, term) => {
      const smooth = times(this.#hats!, this.byName.get("anisotropy")!.values[term]!);
      return smooth.map((value, pixel) => value + scatter[pixel]!);
    }) ?? [];
  }
}
