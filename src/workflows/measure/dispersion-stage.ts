import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { sort } from "d3-array";
import type { Site } from "../../observations/correlation.ts";
import type { Wave } from "../../observations/dispersion/settings.ts";
import { whyNothing } from "../../observations/tally.ts";
import { measureDispersion } from "../dispersion/measure-dispersion.ts";
import type { DispersionOptions } from "../dispersion/options.ts";
import type { Context } from "./context.ts";
import { digest, type Outcome } from "./stages.ts";

export interface PathTable extends Outcome {
  file: string;
  /** Of its text, so that measurements that come out the same make no new maps. */
  digest: string;
  /** Those at the end of some path. */
  stations: Site[];
}

export function dispersionOptions({ run }: Pick<Context, "run">): DispersionOptions {
  // An inversion predicts the Earth's own velocities, and knows nothing of the filters.
  const { periods, velocities, alpha, reference, filter_bias = "remove", ...rules } = run.dispersion ?? {};
  return {
    ...{ periods, velocities, alpha, filterBias: filter_bias },
    ...{ minSnr: rules.min_snr, minWavelengths: rules.min_wavelengths, phaseShift: rules.phase_shift },
    reference: reference && { period: reference[0], velocity: reference[1] },
  };
}

export async function dispersionStage(context: Context, wave: Wave, stacks: string[]): Promise<PathTable> {
  const { stages } = context, options = dispersionOptions(context);
  const file = join(stages.folder, `${wave}.csv`), figure = join(stages.folder, `${wave}.svg`);
  const stamp = (): string => digest(existsSync(file) && readFileSync(file, "utf8"));
  const outcome = await stages.settle({
    name: `dispersion (${wave})`,
    output: file,
    given: [options, stages.stampOf(stacks)],
    stamp,
    async run() {
      for (const stale of [file, figure]) rmSync(stale, { force: true });
      if (stacks.length === 0) {
        return { counts: [], warnings: [], stations: [], whyEmpty: "no pair of stations has horizontals" };
      }
      const { measurements, counts, warnings } = await measureDispersion(stacks, {
        ...options,
        wave,
        out: file,
        figure,
      });
      const ends = new Map(
        measurements.flatMap(({ first, second }) => [[first.id, first], [second.id, second]]),
      );
      const stations = sort(ends.values(), ({ id }) => id).map(({ id, lon, lat }) => ({ id, lon, lat }));
      return {
        counts,
        warnings,
        stations,
        whyEmpty: measurements.length > 0 ? undefined : whyNothing(counts),
      };
    },
  });
  return { ...outcome, file, digest: stamp() };
}
