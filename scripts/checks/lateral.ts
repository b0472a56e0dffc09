/**
 * The lateral sampler on synthetic Earths: `lateral.ts smooth|step|basin|basin-allowed|lone-basin-allowed|rf SEED...`. The defaults were chosen with
 * seeds under 10, so report on others.
 */
import { deviation, mean, range } from "d3-array";
import { invertStation } from "../../src/inversion/invert.ts";
import type { Posterior } from "../../src/posterior/posterior.ts";
import {
  invertHere,
  observe,
  observeGravity,
  score,
  smoothEarth,
  speedAt,
  withStep,
} from "./lateral-earth.ts";

const SIDE = 12;

const show = (name: string, found: unknown): void =>
  console.log(
    name,
    JSON.stringify(found, (_, value) => typeof value === "number" ? Number(value.toPrecision(3)) : value),
  );
const fitOf = ([first]: Posterior[]): object => ({
  converged: first!.inversion!.converged,
  ...first!.inversion!.lateral,
});

const CHECKS: Record<string, (seed: number, strength?: number, sedimentScale?: number) => void> = {
  smooth(seed) {
    const earth = smoothEarth(seed),
      stations = observe(earth, SIDE, seed),
      together = invertHere({ stations });
    show("fit", fitOf(together));
    show("all", score(earth, together));
    for (const [top, bottom] of [[0, 25], [25, 50], [50, 150]] as const) {
      show(`${top} to ${bottom} km`, score(earth, together, range(top + 2.5, bottom, 5)));
    }
    show("flagged", mean(together, ({ inversion }) => Number(!inversion!.adequate)));
    const isPicked = (_: unknown, i: number): boolean => i % 7 === 0, some = stations.filter(isPicked);
    const options = {
      prior: { moho: [20, 55], sediment: [0, 4], sediment_skew: 2 },
      sampler: { kind: "linear", draws: 100 },
    };
    show("every seventh: together", score(earth, together.filter(isPicked)));
    show(
      "  alone, by the linear sampler",
      score(earth, some.map((station) => invertStation({ ...station, options }))),
    );
    show(
      "  alone, in the same layers",
      score(earth, invertHere({ stations: some, regions: some.map(({ id }) => id) })),
    );
  },
  step(seed) {
    const half = SIDE / 2,
      earth = withStep(smoothEarth(seed, 0.5), half, 0.2),
      stations = observe(earth, SIDE, seed, { draws: 40 });
    const stepOf = (vs: (x: number, y: number, z: number) => number): number =>
      mean(range(SIDE).flatMap((y) => range(7.5, 120, 5).map((z) => vs(half, y, z) - vs(half - 1, y, z))))!;
    show("true step", stepOf((x, y, z) => earth(x, y).vs(z)));
    for (const regions of [stations.map((_, i) => `${i % SIDE < half}`), undefined]) {
      const found = invertHere({ stations, regions });
      show(
        regions ? "with the boundary" : "without",
        stepOf((x, y, z) => speedAt(found[y * SIDE + x]!, z).mean),
      );
    }
  },
  basin(seed, strength = 0.5, sediment_scale) {
    const isBasin = (x: number, y: number): boolean => Math.abs(x - 5.5) < 1 && Math.abs(y - 5.5) < 1;
    const earth = smoothEarth(seed, strength, (x, y) => isBasin(x, y) ? 2 : 0),
      stations = observe(earth, SIDE, seed, { draws: 40 });
    for (const { options } of stations) Object.assign(options!.sampler!, { sediment_scale });
    // From 30 s on, the waves barely see it.
    for (const { data: { rayleighPhase: curve } } of stations) {
      for (const list of [curve!.x, curve!.value, curve!.sd]) list.splice(0, 6);
    }
    const placeOf = (i: number): [number, number] => [i % SIDE, Math.floor(i / SIDE)];
    const isIn = (i: number): boolean => isBasin(...placeOf(i)),
      trueOf = (i: number): number => earth(...placeOf(i)).sediment;
    // Those with a gravity datum.
    const inner = range(SIDE * SIDE).filter((i) => placeOf(i).every((at) => at >= 2 && at < SIDE - 2));
    for (const gravity of [undefined, observeGravity(earth, stations, SIDE)]) {
      const found = invertHere({ stations, gravity }), basin = found.filter((_, i) => isIn(i));
      const sedimentOf = (i: number): number => {
        const { sediment } = found[i]!.surfaces;
        return sediment?.kind === "draws" ? mean(sediment.value)! : NaN;
      };
      show(gravity ? "with gravity" : "without", {
        basin: score(earth, basin, range(0.25, 4, 0.5)),
        contrastKm: mean(inner.filter(isIn), sedimentOf)! - mean(inner.filter((i) => !isIn(i)), sedimentOf)!,
        trueContrastKm: mean(inner.filter(isIn), trueOf)! - mean(inner.filter((i) => !isIn(i)), trueOf)!,
        patternErrorKm: deviation(inner, (i) => sedimentOf(i) - trueOf(i)),
        all: score(earth, found),
        ...fitOf(found),
      });
    }
  },
  "basin-allowed": (seed) => CHECKS.basin!(seed, 0.5, 0.7),
  "lone-basin-allowed": (seed) => CHECKS.basin!(seed, 0, 0.7),
  rf(seed) {
    const earth = smoothEarth(seed);
    for (const rf of [false, true]) {
      const found = invertHere({ stations: observe(earth, 7, seed, { rf, draws: 60 }) });
      show(rf ? "with receiver functions" : "without", {
        ...score(earth, found, range(2.5, 60, 5)),
        ...fitOf(found),
      });
    }
  },
};

const [name = "", ...seeds] = Deno.args;
if (!Object.hasOwn(CHECKS, name)) throw new Error(`name one of ${Object.keys(CHECKS).join(", ")}, and seeds`);
for (const seed of seeds) {
  console.log(`== ${name}, synthetic Earth ${seed}`);
  CHECKS[name]!(Number(seed));
}
