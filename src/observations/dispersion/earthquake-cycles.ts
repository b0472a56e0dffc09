/** One earthquake's phase times and amplitudes across an array. Neighbouring stations settle each other's cycles. */
import { greatest, least, mean, median, mode, range, sum } from "d3-array";
import {
  angleBetween,
  cross,
  dot,
  EARTH_RADIUS_KM,
  normalise,
  RADIANS,
  unitVector,
  type Vector,
} from "../../geo/sphere.ts";
import { type Reading, type Segment, tooNear } from "./frequency-time.ts";
import { type AnalysedPath, measurementOf, type Outcomes } from "./measurement.ts";
import { type Settings, TURN, type Wave, wrapped } from "./settings.ts";
import { usualVelocity } from "./usual-velocity.ts";

const FEWEST_STATIONS = 4;
const NEIGHBOURS = 4;
/** The mean cosine of the misses between neighbours, under which no one wave is crossing the array. */
const LEAST_COHERENCE = 0.6;
/** A station's amplitude over its neighbours', or theirs over its, past which its gain is wrong. */
const AMPLITUDE_FACTOR = 3;

interface Station {
  row: number;
  km: number;
  place: Vector;
  /** The unit vector across the great circle. */
  aside: Vector;
  reading: Reading & { segment: Segment };
}

/** The delay expected from one station to another. */
type Lag = (from: Station, to: Station) => number;

/** The outcomes of each record, in their order. The times of a period share a constant, which the source's phase sets. */
export function settleEarthquake(paths: AnalysedPath[], settings: Settings, wave: Wave): Outcomes[] {
  const source = unitVector(paths[0]!.first.lon, paths[0]!.first.lat);
  const outcomes = paths.map(({ readings }) => readings.map((reading) => reading as string) as Outcomes);
  const known = new Map<Segment, number>();
  for (const at of range(settings.periods.length).reverse()) {
    const period = settings.periods[at]!, { velocity } = usualVelocity(wave, period);
    const stations = paths.flatMap(({ second, km, readings }, row) => {
      const reading = readings[at]!, place = unitVector(second.lon, second.lat);
      return typeof reading === "string"
        ? []
        : { row, km, place, aside: normalise(cross(source, place)), reading };
    });
    const turns = stations.length < FEWEST_STATIONS
      ? `fewer than ${FEWEST_STATIONS} stations have the wave`
      : relativeTurns(stations, TURN / (period * velocity));
    if (typeof turns === "string") {
      for (const { row } of stations) outcomes[row]![at] = turns;
      continue;
    }
    // The turns that all share continue the longer periods' curves, or else give the usual velocity.
    const settled = [...turns.keys()];
    const continued = settled.filter(({ reading }) => known.has(reading.segment));
    const shared = continued.length > 0
      ? mode(continued, (station) => known.get(station.reading.segment)! - turns.get(station)!)
      : Math.round(
        median(
          settled,
          (station) => station.km / (period * velocity) - station.reading.delay / TURN - turns.get(station)!,
        )!,
      );
    for (const station of stations) {
      const { row, reading: { delay, amplitude, segment } } = station, whole = turns.get(station)! + shared;
      if (!turns.has(station)) {
        outcomes[row]![at] = "the phase is over a quarter of a cycle from its neighbours'";
      } else if (delay + TURN * whole < TURN * settings.minWavelengths) {
        outcomes[row]![at] = tooNear(settings);
      } else if ((known.get(segment) ?? whole) !== whole) {
        outcomes[row]![at] = "its neighbours and its own longer periods give different cycles";
      } else {
        known.set(segment, whole);
        const usual = median(nearest(station, settled, 2 * NEIGHBOURS), ({ reading }) => reading.amplitude)!;
        const isSound = Math.abs(Math.log(amplitude / usual)) < Math.log(AMPLITUDE_FACTOR);
        outcomes[row]![at] = {
          ...measurementOf(paths[row]!, at, period, delay + TURN * whole),
          ...isSound && { amplitude },
        };
      }
    }
  }
  return outcomes;
}

function nearest(station: Station, among: Station[], count: number): Station[] {
  const found: Station[] = [], closeness = (other: Station): number => dot(other.place, station.place);
  for (const other of among) {
    if (other === station || found.length === count && closeness(other) <= closeness(found.at(-1)!)) continue;
    found.push(other);
    found.sort((a, b) => closeness(b) - closeness(a)).splice(count);
  }
  return found;
}

/** Grows outwards from the station that best agrees with its neighbours. A station that disagrees is left out. */
function relativeTurns(stations: Station[], usualWavenumber: number): Map<Station, number> | string {
  const neighbours = new Map(stations.map((station) => [station, nearest(station, stations, NEIGHBOURS)]));
  const lag = bestWave(
    [...neighbours].flatMap(([a, others]) => others.map((b) => [a, b] as const)),
    usualWavenumber,
  );
  const agreement = (a: Station): number =>
    mean(neighbours.get(a)!, (b) => Math.cos(b.reading.delay - a.reading.delay - lag(a, b)))!;
  if (mean(stations, agreement)! < LEAST_COHERENCE) return "no one wave crosses the array";

  let last = greatest(stations, agreement)!;
  const turns = new Map([[last, 0]]), waiting = new Map(stations.map((station) => [station, Infinity]));
  for (waiting.delete(last); waiting.size > 0;) {
    for (const [station, gap] of waiting) {
      waiting.set(station, Math.min(gap, angleBetween(station.place, last.place)));
    }
    const [next] = least(waiting, ([, gap]) => gap)!;
    waiting.delete(next);
    const lacking = median(
      nearest(next, [...turns.keys()], NEIGHBOURS - 1),
      (from) => turns.get(from)! + (from.reading.delay + lag(from, next) - next.reading.delay) / TURN,
    )!;
    if (Math.abs(wrapped(TURN * lacking)) <= TURN / 4) turns.set(last = next, Math.round(lacking));
  }
  return turns.size < Math.max(FEWEST_STATIONS, stations.length / 2)
    ? "no one wave crosses the array"
    : turns;
}

/** The wave, within a fifth of the usual velocity and 20 degrees of the great circle, that best fits the pairs. */
function bestWave(pairs: (readonly [Station, Station])[], usualWavenumber: number): Lag {
  const across = (from: Station, to: Station): number => EARTH_RADIUS_KM * dot(from.aside, to.place);
  const steps = pairs.map(([a, b]) => ({
    delay: b.reading.delay - a.reading.delay,
    along: b.km - a.km,
    aside: across(a, b),
  }));
  const trials = range(0.8, 1.21, 0.02).flatMap((share) =>
    range(-20, 21, 2).map((degrees) => ({
      along: usualWavenumber / share * Math.cos(degrees * RADIANS),
      aside: usualWavenumber / share * Math.sin(degrees * RADIANS),
    }))
  );
  const { along, aside } = greatest(
    trials,
    ({ along, aside }) =>
      sum(steps, (step) => Math.cos(step.delay - along * step.along - aside * step.aside)),
  )!;
  return (from, to) => along * (to.km - from.km) + aside * across(from, to);
}
