import { count, greatest, least } from "d3-array";
import { InputError, listNames } from "../../errors.ts";
import { distanceKm } from "../../geo/sphere.ts";
import type { FieldPicture } from "../field-picture.ts";
import { latticeOver, nodePosition } from "../lattice.ts";
import type { Path } from "../paths.ts";
import { emptyPlane } from "../velocity-map.ts";
import { type Field, gatherFields } from "./fields.ts";
import { LocalFit, STEADY } from "./local-fit.ts";
import { neighbourFinder } from "./neighbours.ts";
import { reachOf, screenFields } from "./screen.ts";

export interface PictureOptions {
  /** A source's name, or a `lon,lat` near it. Default: the sound source with most stations. */
  source?: string;
  /** Which of the source's values the method checks. One that fits rays checks none. */
  checks?: "times" | "amplitudes";
}

/** Undefined where no source has stations enough for a field. */
export function pictureField(
  paths: readonly Path[],
  period: number,
  { source: wanted, checks }: PictureOptions,
): FieldPicture | undefined {
  const { times: timeTally, sources, ...array } = gatherFields(paths, period, checks === "amplitudes");
  if (array.fields.length === 0) return undefined;
  const checked = checks && screenFields(array, timeTally, sources).checked;
  const sound = checked?.filter(({ fault }) => !fault).map(({ field }) => field);
  const field = wanted === undefined
    ? greatest(sound?.length ? sound : array.fields, ({ delays }) => count(delays))!
    : findField(array.fields, wanted);
  const own = checked?.find((each) => each.field === field), kept = own?.times.kept ?? field.delays;
  const stations = array.stations
    .map((site, i) => ({ ...site, delay: field.delays[i]!, isKept: !Number.isNaN(kept[i]!) }))
    .filter(({ delay }) => !Number.isNaN(delay));
  const shown = field.isStation ? [...stations, field.source] : stations;
  const lattice = latticeOver(shown.map(({ lon, lat }) => [lon, lat]), { wantedNodes: 25_000 });
  const find = neighbourFinder(array.stations, reachOf(array, 0)), { source, slowness } = field;
  const fit = new LocalFit(STEADY);
  // Little is kept of a rejected field, and what is wrong with it is the thing to see.
  const values = own?.fault ? field.delays : kept;
  const delays = emptyPlane(lattice).map((_, node) =>
    fit.fit(find(...nodePosition(lattice, node)), values, field.variances) ? fit.value : NaN
  );
  const times = delays.map((delay, node) =>
    delay + slowness * distanceKm([source.lon, source.lat], nodePosition(lattice, node))
  );
  return { source, fault: own?.fault, velocity: 1 / slowness, lattice, times, delays, stations };
}

function findField(fields: readonly Field[], wanted: string): Field {
  const named = fields.find(({ source }) => source.name === wanted);
  if (named) return named;
  const place = /^(-?[\d.]+), ?(-?[\d.]+)$/.exec(wanted)?.slice(1).map(Number);
  const near = place &&
    least(fields, ({ source }) => distanceKm([source.lon, source.lat], [place[0]!, place[1]!]));
  if (near) return near;
  const names = listNames(fields.map(({ source }) => JSON.stringify(source.name)), 5);
  throw new InputError(
    `${JSON.stringify(wanted)} is neither lon,lat nor a source with a field, such as ${names}`,
    {
      parameter: "figure-source",
    },
  );
}
