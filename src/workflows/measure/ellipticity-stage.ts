import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ellipticitySvg } from "../../figures/ellipticity-figure.ts";
import type { Source } from "../../formats/observations/run-file.ts";
import { whyNothing } from "../../observations/tally.ts";
import { measureEllipticity } from "../ellipticity.ts";
import { type Context, figureNotes } from "./context.ts";

/** One or two pairs cannot show that one of them is wrong. */
const FEWEST_PAIRS = 3;

/** Gives the source of the stations' curves, if there are any. */
export async function ellipticityStage(
  { run, stages, withProgress }: Context,
  stacks: string[],
): Promise<Source[]> {
  const { periods, velocities, min_snr: minSnr, min_pairs: minPairs = FEWEST_PAIRS, error_floor } =
    run.ellipticity ?? {};
  const out = join(stages.folder, "hv"), options = { periods, velocities, minSnr, minPairs };
  const { whyEmpty } = await stages.settle({
    name: "ellipticity",
    output: out,
    given: [options, stages.stampOf(stacks)],
    stamp: () => existsSync(out) && stages.stampOf([out]),
    async run() {
      rmSync(out, { recursive: true, force: true });
      const { stations, counts, warnings } = await withProgress((report) =>
        measureEllipticity(stacks, out, {
          ...options,
          onProgress: (done, total) => report("Measuring H/V", done, total),
        })
      );
      writeFileSync(`${out}.svg`, ellipticitySvg(stations, figureNotes(run, warnings)));
      return {
        counts,
        warnings,
        whyEmpty: stations.some(({ file }) => file) ? undefined : whyNothing(counts),
      };
    },
  });
  const table = { files: join(out, "{station}.txt"), kind: "hv", error_floor, required: false } as const;
  return whyEmpty ? [] : [{ form: "files", table }];
}
