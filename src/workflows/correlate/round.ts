/** A round takes some days from records to sums. Only its own spectra are ever on disk. */
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { layoutOf } from "../../observations/noise/recipe.ts";
import { type Fault, levelRule } from "../../observations/noise/screen.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import type { PairBlock } from "./blocks.ts";
import type { Crew } from "./crew.ts";
import { spectraFile, type State, sumsFile } from "./state.ts";
import type { Sensor } from "./station-day.ts";

/** For each station that has records on a day, what to read or why it cannot be used. */
export type DayPlan = Map<string, Sensor | Fault>;

export interface Run {
  folder: string;
  state: State;
  blocks: PairBlock[];
  crew: Crew;
  maxGap: number;
  rejected: Rejection[];
  /** Is told the share of the round that is done. */
  report(share: number): void;
}

/** The spectra of a job travel with it through Redis, about 8 MB a day. */
const TRAVELLING_DAYS = 4;

export async function runRound(run: Run, plans: Map<number, DayPlan>): Promise<void> {
  const spectra = join(run.folder, "spectra");
  mkdirSync(spectra, { recursive: true });
  try {
    await stack(run, [...plans.keys()], await whiten(run, plans));
  } finally {
    rmSync(spectra, { recursive: true, force: true });
  }
}

/** Gives each station's days that passed. */
async function whiten(run: Run, plans: Map<number, DayPlan>): Promise<Map<string, number[]>> {
  const { folder, state, crew, maxGap, rejected } = run, { settings } = state;
  // A day that is in the stacks stays there, whatever has become of its records.
  const reject = (id: string, day: number, { reason, detail }: Fault): void => {
    const { stations } = state.days[day]!;
    if (!Array.isArray(stations[id])) stations[id] = { reason, detail };
  };
  // A station's days follow each other, so that its response is evaluated once.
  const orders = state.stations.flatMap(({ id }) =>
    [...plans].flatMap(([day, plan]) => {
      const sensor = plan.get(id);
      if (sensor && "reason" in sensor) return reject(id, day, sensor), [];
      return sensor ? { ...sensor, id, settings, maxGap, day, file: spectraFile(folder, { id }, day) } : [];
    })
  );
  const fresh = new Map(state.stations.map(({ id }) => [id, new Map<number, number[]>()]));
  let done = 0;
  await crew.each("station-day", orders, (verdict, index) => {
    const { id, day } = orders[index]!;
    for (const damage of verdict.damaged) rejected.push(damage);
    if ("reason" in verdict) reject(id, day, verdict);
    else fresh.get(id)!.set(day, verdict.levels);
    run.report(0.5 * ++done / orders.length);
  });

  const passed = new Map<string, number[]>();
  for (const [id, days] of fresh) {
    const earlier = Object.entries(state.days).filter(([day]) => !days.has(Number(day)))
      .map(([, { stations }]) => stations[id]).filter((levels) => Array.isArray(levels));
    const faultOf = levelRule([...earlier, ...days.values()]);
    passed.set(id, []);
    for (const [day, levels] of days) {
      const { stations } = state.days[day]!,
        fault = Array.isArray(stations[id]) ? undefined : faultOf(levels);
      stations[id] = fault ?? levels;
      if (!fault) passed.get(id)!.push(day);
    }
  }
  return passed;
}

async function stack(run: Run, days: number[], passed: Map<string, number[]>): Promise<void> {
  const { folder, state, blocks, crew } = run, layout = layoutOf(state.settings);
  const substacks = [...Map.groupBy(days, (day) => state.days[day]!.substack)];
  const most = crew.isRemote ? TRAVELLING_DAYS : days.length;
  const total = blocks.length * substacks.reduce((sum, [, own]) => sum + Math.ceil(own.length / most), 0);
  // No two jobs of one pass share a file of sums.
  for (let from = 0, done = 0; from < days.length; from += most) {
    const orders = substacks.flatMap(([substack, own]) => {
      const now = own.slice(from, from + most);
      return now.length === 0 ? [] : blocks.map(({ name, stations, pairs }) => ({
        ...{ layout, folder, pairs, file: sumsFile(folder, name, substack) },
        stations: stations.map(({ id, components }) => ({
          id,
          components,
          days: now.filter((day) => passed.get(id)!.includes(day)),
        })),
      }));
    });
    await crew.each("pair-block", orders, () => run.report(0.5 + 0.5 * ++done / total));
  }
}
