import { readFile } from "node:fs/promises";
import { correlationsSvg } from "../../figures/correlations-figure.ts";
import { readSac } from "../../formats/waveforms/sac.ts";
import type { CorrelateResult } from "./run.ts";

const MOST_TRACES = 60;

/** The availability, and a section of vertical stacks that are spread over the list of pairs. */
export async function correlateFigure({ pairs, availability, warnings }: CorrelateResult): Promise<string> {
  const verticals = pairs.filter(({ component }) => component === "ZZ");
  const count = Math.min(MOST_TRACES, verticals.length);
  const traces = await Promise.all(Array.from({ length: count }, async (_, i) => {
    const { file } = verticals[Math.floor(i * verticals.length / count)]!;
    const { header, values } = readSac(await readFile(file), file);
    return { start: header.b, step: header.delta, values, km: header.dist! };
  }));
  return correlationsSvg({ availability, traces, pairs: verticals.length }, warnings.slice(0, 5));
}
