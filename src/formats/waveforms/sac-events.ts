/** Sorts raw SAC records into events, and makes each event's receiver functions. */
import { sort } from "d3-array";
import { InputError } from "../../errors.ts";
import { EARTH_RADIUS_KM, KM_PER_DEGREE } from "../../geo/sphere.ts";
import { deconvolve, drawSpikes } from "../../observations/rf/deconvolve.ts";
import { beginsPositive } from "../../observations/rf/quality.ts";
import { alignAndRotate, type Rotated } from "../../observations/rf/rotate.ts";
import { endOf, type Series, type Window } from "../../observations/rf/series.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import { firstArrival } from "../../observations/rf/travel-time.ts";
import { chooseRayParameter, findP, type TimeOfP } from "./sac-arrivals.ts";
import { azimuthsOf, letterOf, pointsAt, splitComponents } from "./sac-components.ts";
import type { SacFile } from "./sac-files.ts";
import { backAzimuthOf, distanceOf, referenceTime, stationName } from "./sac-header.ts";
import type { SacTrace } from "./sac-traces.ts";
import type { SacHeader } from "./sac.ts";

export const RECORD_WINDOW: Window = [-20, 60];
const RESULT_WINDOW: Window = [-10, 40];
/** The ends of the names of receiver functions, and of FuncLab's P and SV, which programs leave beside records. */
const DERIVED = /\.(eq[rt]|it[rt]|[rt]i|aftn|p|sv)(\.gz)?$/i;

export interface EventOptions {
  gaussian: number;
  /** Of the records, about P. */
  window?: Window;
  rayParameter?: number;
  maxSpikes?: number;
  /** Whether the samples are counts, and `scale` is each component's gain. */
  divideByScale?: boolean;
  pAt?: TimeOfP;
  /** Which way the vertical is positive, whatever `cmpinc` holds. */
  vertical?: "up" | "down";
}

export interface EventResult {
  /** The station and the time, fit for a file's name. */
  id: string;
  records: Rotated;
  radial: SacTrace;
  transverse?: SacTrace;
  spikes: number;
}

/** Records of one sensor that overlap in time. */
export function groupEvents(files: SacFile[], rejected: Rejection[]): SacFile[][] {
  for (const { name } of files.filter(({ name }) => DERIVED.test(name))) {
    rejected.push({ name, reason: "by its name it is a result, and not a record" });
  }
  const startOf = ({ header }: SacFile): number => referenceTime(header) + header.b;
  const sensors = Map.groupBy(
    files.filter(({ name }) => !DERIVED.test(name)),
    ({ header }) => `${stationName(header)} ${header.khole} ${header.evla} ${header.evlo}`,
  );
  return [...sensors.values()].flatMap((records) => {
    const events: SacFile[][] = [];
    let end = -Infinity;
    for (const file of sort(records, startOf)) {
      if (startOf(file) >= end) events.push([]);
      events.at(-1)!.push(file);
      end = Math.max(end, startOf(file) + file.header.delta * file.values.length);
    }
    return events;
  });
}

export function deconvolveEvent(files: SacFile[], options: EventOptions, warnings: string[]): EventResult {
  const { vertical, horizontals } = splitComponents(files);
  const attempt = (mayFaceSource: boolean): EventResult =>
    deconvolveComponents(vertical, horizontals, { ...options, mayFaceSource }, warnings);
  let event = attempt(true);
  // The name R means away from the source. Where cmpaz says the opposite, direct P shows which is right.
  if (horizontals.some((file) => letterOf(file) === "R" && pointsAt(file.header, 0))) {
    if (beginsPositive(event.radial)) {
      warnings.push("Radials that point at the source (cmpaz) are turned over.");
    } else {
      event = attempt(false);
      warnings.push(
        "Some radials point at the source by cmpaz, but away from it by direct P, which is believed.",
      );
    }
  }
  if (beginsPositive(event.radial)) return event;
  if (vertical.header.cmpinc === 90 && !options.vertical) {
    throw new InputError(
      "the vertical's cmpinc of 90 means up to some programs and down as a SEED dip, and taken as up it makes " +
        "direct P negative; give --vertical down or --vertical up",
    );
  }
  warnings.push("Direct P is negative in some results. The event is noisy, or a component is reversed.");
  return event;
}

function deconvolveComponents(
  upright: SacFile,
  horizontals: SacFile[],
  options: EventOptions & { mayFaceSource: boolean },
  warnings: string[],
): EventResult {
  const { gaussian, maxSpikes, divideByScale, window = RECORD_WINDOW } = options;
  const { header, name } = upright, files = [upright, ...horizontals];
  const pick = findP(upright, options.pAt, warnings), backAzimuth = backAzimuthOf(header);
  if (backAzimuth === undefined) throw new InputError("it has no back-azimuth (baz) and no event position");
  const azimuths = azimuthsOf(horizontals, backAzimuth, options.mayFaceSource, warnings);
  const isDown = options.vertical ? options.vertical === "down" : header.cmpinc! >= 170;
  if (!divideByScale && new Set(files.map((file) => file.header.scale ?? 1)).size > 1) {
    warnings.push(
      "The components differ in their header scale. If the samples are counts, give --divide-by-scale.",
    );
  }
  const timeOfP = pick ?? header.b;
  const toSeries = (file: SacFile): Series => {
    if (!file.values.every(Number.isFinite)) {
      throw new InputError(`${file.name} has samples that are not numbers`);
    }
    if (file.values.every((value) => value === file.values[0])) throw new InputError(`${file.name} is flat`);
    const gain = (divideByScale && file.header.scale || 1) * (file === upright && isDown ? -1 : 1);
    const start = referenceTime(file.header) - referenceTime(header) + file.header.b - timeOfP;
    return { start, step: file.header.delta, values: file.values.map((value) => value / gain) };
  };
  const records = alignAndRotate(
    toSeries(upright),
    horizontals.map((file, i) => ({ ...toSeries(file), azimuth: azimuths[i]! })),
    backAzimuth,
    pick === undefined ? [-Infinity, Infinity] : window,
    pick === undefined,
  );
  const { vertical } = records;
  if (vertical.start > 0 || endOf(vertical) < 5) throw new InputError("the components do not all span P");
  const rayParameter = chooseRayParameter(
    options.rayParameter ?? statedRayParameter(header),
    header,
    warnings,
  );
  // A late spike is judged on too little of the source.
  const maxDelay = Math.min(RESULT_WINDOW[1], endOf(vertical) * (pick === undefined ? 1 / 2 : 2 / 3));
  const result = (horizontal: Series): SacTrace & { spikes: number } => {
    const { spikes, fit } = deconvolve(horizontal, vertical, { gaussian, maxDelay, maxSpikes });
    return {
      ...drawSpikes(spikes, gaussian, [RESULT_WINDOW[0], maxDelay], vertical.step),
      ...{ name, backAzimuth, rayParameter, gaussian, fit, spikes: spikes.length },
      station: stationName(header),
      source: { header, timeOfP },
    };
  };
  const radial = result(records.radial);
  const time = new Date(1000 * (referenceTime(header) + (header.o ?? timeOfP))).toJSON()?.slice(0, 19)
    .replace(/[-:]/g, "");
  const id = [stationName(header), header.khole, time].filter(Boolean).join(".").replace(/[^\w.-]/g, "_");
  return {
    id,
    records,
    radial,
    transverse: records.transverse && result(records.transverse),
    spikes: radial.spikes,
  };
}

/** Raw records have no agreed place for it, so a field is believed only if it is near what the distance gives. */
function statedRayParameter(header: SacHeader): number | undefined {
  const expected = firstArrival("P", distanceOf(header) ?? NaN, 0)?.rayParameter ?? NaN;
  return [header.user0, header.user1, header.user2, header.user4]
    .flatMap((value = NaN) => [value, value / KM_PER_DEGREE, value / EARTH_RADIUS_KM])
    .find((value) => value > expected - 0.004 && value < expected + 0.001);
}
