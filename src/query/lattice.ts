import { group } from "d3-array";
import type { StationSummary } from "../posterior/summary.ts";
import type { ModelSource } from "./model-source.ts";
import { perModel } from "./per-model.ts";

const LEAST_IN_ROW = 3;
const SHARE = 0.8;

/** For an answer's header: whether the model's stations are the nodes of a lattice, where no instrument stood. */
export const latticeOf: (model: ModelSource) => { onLattice?: boolean } = perModel((model) =>
  isLattice(model.stations()) ? { onLattice: true } : {}
);

/** Nodes lie in rows of one latitude and are known by their positions. What has a name of its own is a station. */
export function isLattice(stations: readonly Pick<StationSummary, "id" | "lat">[]): boolean {
  const unnamed = stations.filter(({ id, lat }) => {
    const numbers = id.match(/\d+(\.\d+)?/g) ?? [];
    return numbers.length >= 2 && numbers.some((text) => Math.abs(Number(text) - Math.abs(lat)) < 0.051);
  });
  const rows = [...group(unnamed, ({ lat }) => lat).values()].filter((row) => row.length >= LEAST_IN_ROW);
  return rows.length > 1 && rows.flat().length >= SHARE * stations.length;
}

/** What to call a place that has a posterior, in the letter case given. */
export function siteName(
  { onLattice }: { onLattice?: boolean },
  word: "station" | "Station" = "station",
): string {
  return !onLattice ? word : word === "station" ? "node" : "Node";
}
