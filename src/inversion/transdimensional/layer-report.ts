/** What only a transdimensional posterior has: where its interfaces are, and how many. */
import type { LayerReport } from "../../posterior/report.ts";
import type { Column } from "../columns.ts";

const BIN_KM = 1;

export function describeLayers(columns: Column[], prior: Column[], waterKm: number): LayerReport {
  const bins = Math.ceil(columns[0]!.profiles.vs!.depth.at(-1)! / BIN_KM);
  const interfaces = (all: Column[]): number[][] =>
    all.map(({ profiles }) => profiles.vs!.depth.filter((km, i) => i % 2 === 0 && km > waterKm));
  const byDepth = (lists: number[][]): number[] =>
    shares(lists.map((depths) => depths.map((km) => Math.floor(km / BIN_KM))), bins);
  const [after, before] = [interfaces(columns), interfaces(prior)];
  const most = [...after, ...before].reduce((most, { length }) => Math.max(most, length + 1), 1);
  const byCount = (lists: number[][]): number[] => shares(lists.map(({ length }) => [length]), most);
  const withMoho = columns.filter(({ surfaces }) => !Number.isNaN(surfaces.moho));
  return {
    interfaces: {
      depth: Array.from({ length: bins }, (_, i) => (i + 0.5) * BIN_KM),
      probability: byDepth(after),
      prior: byDepth(before),
    },
    layers: {
      count: Array.from({ length: most }, (_, i) => i + 1),
      probability: byCount(after),
      prior: byCount(before),
    },
    mohoProbability: round(withMoho.length / columns.length),
  };
}

export function mohoWarnings({ mohoProbability }: LayerReport): string[] {
  if (mohoProbability >= 0.95) return [];
  const share = `${Math.round(100 * (1 - mohoProbability))}% of the draws have no Moho`;
  return [`${share}, so ${mohoProbability < 0.5 ? "none is given" : "its interval is that of the others"}.`];
}

/** A posterior that presses on the most layers allowed has been cut short by the prior. */
export function crowdingWarnings(cells: number[], [fewest, most]: readonly [number, number]): string[] {
  const share = cells.filter((count) => count === most).length / cells.length;
  return share > Math.max(0.15, 2 / (most - fewest + 1))
    ? [`${Math.round(100 * share)}% of the draws have all ${most} layers that prior.layers allows. Raise it.`]
    : [];
}

/** The share of the lists that hold each index. */
function shares(lists: number[][], length: number): number[] {
  const counts = Array<number>(length).fill(0);
  for (const list of lists) for (const index of new Set(list)) counts[index]!++;
  return counts.map((count) => round(count / lists.length));
}

function round(share: number): number {
  return Number(share.toFixed(4));
}
