/** What a folder of correlations holds, and what was left out of it. It covers every run into that folder. */
import { componentNames } from "../../observations/noise/orientation.ts";
import { DAY_SECONDS, timeText } from "../../observations/records/record.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import { type Counts, Tally } from "../../observations/tally.ts";
import type { State } from "./state.ts";
import { stackFile } from "./write-stacks.ts";

export interface Stack {
  first: string;
  second: string;
  component: string;
  file: string;
  days: number;
}

/** A file, a channel, a station, or a station's day. */
export interface Dropped extends Rejection {
  station?: string;
  /** As 2005-05-29. */
  day?: string;
  detail?: string;
}

/** Days are counted from 1970. */
export interface Availability {
  station: string;
  kept: number[];
  rejected: number[];
}

export function stacksOf({ stations, written = [] }: State, out: string): Stack[] {
  const components = new Map(stations.map(({ id, components }) => [id, components]));
  return written.flatMap(([first, second, days]) =>
    componentNames(components.get(first)!, components.get(second)!)
      .map((component) => ({
        first,
        second,
        component,
        file: stackFile(out, first, second, component),
        days,
      }))
  );
}

export function daysOf(
  state: State,
): { availability: Availability[]; rejected: Dropped[]; counts: Counts[] } {
  const days = new Tally("station-days"), pairs = new Tally("pairs"), rejected: Dropped[] = [];
  const availability = state.stations.map(({ id }) => id).sort().map((station) => {
    const own: Availability = { station, kept: [], rejected: [] };
    for (const [key, { stations }] of Object.entries(state.days)) {
      const verdict = stations[station], day = Number(key);
      if (Array.isArray(verdict)) days.keep(), own.kept.push(day);
      else if (verdict) {
        const date = timeText(day * DAY_SECONDS).slice(0, 10), year = date.slice(0, 4);
        const ordinal = day - Date.UTC(Number(year), 0, 0) / 1000 / DAY_SECONDS;
        days.drop(verdict.reason), own.rejected.push(day);
        rejected.push({
          name: `${station} ${year}.${String(ordinal).padStart(3, "0")}`,
          station,
          day: date,
          ...verdict,
        });
      }
    }
    return own;
  });
  const among = (count: number): number => count * (count - 1) / 2, stacked = state.written?.length ?? 0;
  const live = among(availability.filter(({ kept }) => kept.length > 0).length);
  pairs.keep(stacked);
  pairs.drop("one of the stations has no day left", among(availability.length) - live);
  pairs.drop("the two stations share no day", live - stacked);
  return { availability, rejected, counts: [days.counts(), pairs.counts()] };
}
