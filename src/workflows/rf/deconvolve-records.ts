/** Receiver functions from records: SAC files that each hold an event, or any archive with a list of events. */
import { sort } from "d3-array";
import { InputError, listNames } from "../../errors.ts";
import { readText } from "../../formats/table/read-text.ts";
import { during, indexArchive, type IndexedChannel } from "../../formats/waveforms/archive.ts";
import { readEvents } from "../../formats/waveforms/event-list.ts";
import { readRecordStations } from "../../formats/waveforms/record-stations.ts";
import { readResponses } from "../../formats/waveforms/responses/read-responses.ts";
import { predictedArrival } from "../../formats/waveforms/sac-arrivals.ts";
import {
  deconvolveEvent,
  type EventOptions,
  type EventResult,
  groupEvents,
  RECORD_WINDOW,
} from "../../formats/waveforms/sac-events.ts";
import { readSacFiles, type SacFile } from "../../formats/waveforms/sac-files.ts";
import { distanceOf } from "../../formats/waveforms/sac-header.ts";
import type { Earthquake } from "../../observations/records/earthquake.ts";
import { Inventory } from "../../observations/records/epochs.ts";
import { timeText } from "../../observations/records/record.ts";
import { type Rejection, stepFor } from "../../observations/rf/trace.ts";
import { USUAL_DEGREES } from "../../observations/rf/travel-time.ts";
import { type Counts, Tally } from "../../observations/tally.ts";
import { cutEvent, eventHeader } from "./cut-event.ts";
import { matchResponses } from "./match-responses.ts";

export interface RecordOptions extends EventOptions {
  /** A file that lists them. */
  events?: string;
  stations?: string;
  responses?: string[];
  /** The nearest and farthest events, in degrees. */
  distance?: readonly [number, number];
  minMagnitude?: number;
  /** A pattern such as `BH?` or `00.BH?`. */
  channels?: string;
}

export interface Deconvolved {
  events: EventResult[];
  rejected: Rejection[];
  counts: Counts[];
}

/** What one run shares. */
interface Run {
  options: RecordOptions;
  inventory: Inventory;
  rejected: Rejection[];
  warnings: string[];
}

export async function deconvolveRecords(
  paths: string[],
  options: RecordOptions,
  warnings: string[],
): Promise<Deconvolved> {
  checkOptions(options);
  const rejected: Rejection[] = [], events: EventResult[] = [], tally = new Tally("station-events");
  const stated = [
    ...options.stations ? await readRecordStations(options.stations) : [],
    ...await readResponses(options.responses ?? [], rejected, warnings),
  ];
  /** `make` gives a reason in place of a result for what was never a candidate, which is counted and not named. */
  const attempt = (names: string[], make: () => EventResult | string): void => {
    try {
      const result = make();
      if (typeof result === "string") return tally.drop(result);
      events.push(result);
      tally.keep();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      rejected.push(...names.map((name) => ({ name, reason: error.reason })));
      tally.drop(error.reason);
    }
  };
  if (options.events === undefined) {
    const run = { options, inventory: new Inventory(stated), rejected, warnings };
    const files = await readSacFiles(paths, rejected);
    if (files.length === 0 && indexArchive(paths, []).length > 0) {
      throw new InputError("miniSEED does not say when its earthquakes are; list them with --events");
    }
    for (const own of groupEvents(files, rejected)) {
      attempt(own.map(({ name }) => name), () => deconvolveFiles(own, run));
    }
    return { events, rejected, counts: [tally.counts()] };
  }

  const earthquakes = await readEvents(await readText(options.events), options.events, warnings);
  const channels = chooseChannels(indexArchive(paths, rejected), options.channels);
  const headers = channels.map(({ id, lon, lat, elevationM, azimuth, dip }) => (
    { id, file: "", lon, lat, elevationM, azimuth, dip }
  ));
  const run = { options, inventory: new Inventory([...stated, ...headers]), rejected, warnings };
  if (!options.responses) {
    warnings.push("With no --responses, a station's components are taken to have one gain.");
  }
  for (const [station, own] of Map.groupBy(channels, ({ network, station }) => `${network}.${station}`)) {
    const sensors = sensorsOf(own);
    for (const event of earthquakes) {
      attempt([`${station} at ${timeText(event.time)}`], () => {
        const result = deconvolveAt(sensors, event, run);
        // Files are named to the second.
        if (typeof result === "string" || result.id !== events.at(-1)?.id) return result;
        throw new InputError("another event has the same second of origin");
      });
    }
  }
  return { events, rejected, counts: [tally.counts()] };
}

function checkOptions(options: RecordOptions): void {
  const { events, stations, distance, minMagnitude, channels, pAt = "origin", divideByScale, responses } =
    options;
  if (
    events === undefined && [stations, distance, minMagnitude, channels].some((value) => value !== undefined)
  ) {
    throw new InputError("--stations, --distance, --min-magnitude and --channels need --events");
  }
  if (events !== undefined && pAt !== "origin") {
    throw new InputError("with --events, P is predicted from the origin, so --p-at does not apply");
  }
  if (divideByScale && (events !== undefined || responses)) {
    throw new InputError("--divide-by-scale does not go with --events or --responses");
  }
}

function chooseChannels(all: IndexedChannel[], pattern: string | undefined): IndexedChannel[] {
  if (pattern === undefined || all.length === 0) return all;
  const forms = pattern.split(",").map((form) =>
    form.trim().replace(/[^\w?*]/g, "\\$&").replaceAll("?", ".").replace(/\*+/g, ".*")
  );
  const wanted = new RegExp(`(^|\\.)(${forms.join("|")})$`, "i"),
    chosen = all.filter(({ id }) => wanted.test(id));
  if (chosen.length > 0) return chosen;
  throw new InputError(`--channels ${pattern} matches none of ${listNames(all.map(({ id }) => id))}`);
}

/** A station's sets of components, the best first: seismometers, and the slowest that is fast enough. */
function sensorsOf(channels: IndexedChannel[]): IndexedChannel[][] {
  const moving = channels.filter(({ channel }) => channel.length !== 3 || /^.[HLNP]/.test(channel));
  const sensors = Map.groupBy(moving, ({ location, channel }) => `${location}.${channel.slice(0, -1)}`);
  return sort(sensors.values(), ([first]) => first!.channel[1] === "N", ([first]) => {
    const { rate } = first!;
    return rate >= 10 ? rate : 1e9 / rate;
  });
}

/** The first sensor that gives a result serves, so that an event counts once at a station. */
function deconvolveAt(sensors: IndexedChannel[][], event: Earthquake, run: Run): EventResult | string {
  const { distance: [nearest, farthest] = USUAL_DEGREES, minMagnitude, window = RECORD_WINDOW, gaussian } =
    run.options;
  if (minMagnitude !== undefined && !(event.magnitude! >= minMagnitude)) {
    return `its magnitude is not given as ${minMagnitude} or more (--min-magnitude)`;
  }
  if (sensors.length === 0) return "the station has no channel of ground motion";
  const place = run.inventory.placementAt(sensors[0]![0]!.id, event.time);
  if (place.lon === undefined) throw new InputError("nothing gives the station's position; give --stations");
  const header = eventHeader(event, place),
    degrees = distanceOf(header)!,
    arrival = predictedArrival(header, "P");
  if (!(arrival && degrees >= nearest && degrees <= farthest)) {
    return `it is not ${nearest} to ${farthest} degrees away (--distance)`;
  }
  const timeOfP = Math.floor(event.time) + arrival.time;
  if (event.depthKm === undefined) run.warnings.push("An event with no depth is taken as at the surface.");
  const options = {
    ...run.options,
    pAt: arrival.time,
    rayParameter: run.options.rayParameter ?? arrival.rayParameter,
  };
  let failure: InputError | undefined;
  for (const sensor of sensors) {
    const recording = sensor.map((channel) => during(channel, timeOfP - 1000, timeOfP + 1000))
      .filter(({ extents }) => extents.some(({ start, end }) => start <= timeOfP && end > timeOfP));
    if (recording.length === 0) continue;
    try {
      if (recording.length !== 3) {
        throw new InputError(`it has ${recording.length} components at the time of P, not 3`);
      }
      // The Gaussian must have fallen to a tenth by the highest frequency that the record holds.
      if (recording[0]!.rate < 1.2 * gaussian) {
        throw new InputError(`it is sampled too slowly for a Gaussian of ${gaussian}`);
      }
      const cut = { event, timeOfP, window, mostRate: 1 / stepFor(gaussian) };
      return deconvolveFiles(cutEvent(recording, cut, run.inventory, run.rejected), { ...run, options });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failure ??= error;
    }
  }
  if (failure) throw failure;
  return "there are no records at the time of P";
}

function deconvolveFiles(files: SacFile[], { options, inventory, warnings }: Run): EventResult {
  const matched = options.responses ? matchResponses(files, inventory) : files;
  return deconvolveEvent(matched, options, warnings);
}
