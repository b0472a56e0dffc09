/** Noise correlations in SAC, ours and other programs'. The first station stands where an earthquake would. */
import { basename } from "node:path";
import { InputError } from "../../errors.ts";
import { geodesicKm } from "../../geo/ellipsoid.ts";
import type { Correlation, Site } from "../../observations/correlation.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import type { SacFile } from "./sac-files.ts";
import { stationName } from "./sac-header.ts";
import { eachStackFile } from "./sac-sub-stacks.ts";

/** As the Colorado group's programs name files: `COR_TA.M14A_TA.M17A`, with or without channels, or `COR_TA_M14A_TA_M17A`. */
const COLORADO_NAMES = [
  /^COR_(\w{1,2}\.[a-z\d]+)(?:_\w{3})?_(\w{1,2}\.[a-z\d]+)[._]/i,
  /^COR_([a-z\d]{1,2}_[a-z\d]+)_([a-z\d]{1,2}_[a-z\d]+)\./i,
];

/** Files, and all that is under folders. What is not a sound correlation is added to `rejected`. */
export async function readCorrelations(paths: string[], rejected: Rejection[]): Promise<Correlation[]> {
  const correlations: Correlation[] = [];
  for await (const file of eachStackFile(paths, rejected)) {
    try {
      correlations.push(correlationOf(file));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      rejected.push({ name: file.name, reason: error.reason });
    }
  }
  return correlations;
}

/** `unlabelled` is the component of a file that names none. */
export function correlationOf({ name, header, values }: SacFile, unlabelled: string = "ZZ"): Correlation {
  const refuse = (reason: string): InputError => new InputError(reason, { file: name });
  const { evlo, evla, stlo, stla, dist, user0, b, delta } = header;
  const [firstId, secondId] = idsOf({ name, header });
  const site = (id: string | undefined, lon: number | undefined, lat: number | undefined): Site => {
    if (!(Math.abs(lon!) <= 360 && Math.abs(lat!) <= 90)) {
      throw refuse("its header does not place both ends, in evla, evlo, stla and stlo");
    }
    const east = Number((lon! > 180 ? lon! - 360 : lon!).toFixed(5)), north = Number(lat!.toFixed(5));
    return { id: id ?? `${east}_${north}`, lon: east, lat: north };
  };
  const first = site(firstId, evlo, evla), second = site(secondId, stlo, stla);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i]!;
  if (!Number.isFinite(sum)) throw refuse("some of its samples are not numbers");
  if (values.every((value) => value === values[0])) throw refuse("its samples are all the same");
  const between = geodesicKm([first.lon, first.lat], [second.lon, second.lat]);
  // The author's distance stands if it agrees with the places. It may be in metres, or left from another trace.
  const km = Math.abs(dist! - between) < 0.003 + 0.01 * between ? dist! : between;
  const component = componentOf({ name, header }) ?? unlabelled, days = user0! >= 1 ? user0 : undefined;
  return { name, first, second, component, km, days, start: b, step: delta, values };
}

type Labelled = Pick<SacFile, "name" | "header">;

/** Whether it has two components, or a correlation's file name, which no earthquake's record has. */
export function isNamedAsPair({ name, header }: Labelled): boolean {
  return /^COR_/i.test(basename(name)) || componentPair({ name, header }) !== undefined;
}

function idsOf({ name, header }: Labelled): (string | undefined)[] {
  const { kevnm, kstnm, kuser0 } = header;
  if (kevnm?.includes(".")) return [kevnm, stationName(header)];
  const named = COLORADO_NAMES.map((form) => form.exec(basename(name))).find(Boolean)?.slice(1)
    .map((id) => id.replace("_", "."));
  if (named && (!kstnm || named[1]!.endsWith(`.${kstnm}`))) return named;
  if (!kevnm && kstnm?.includes("-")) return kstnm.split("-");
  return [kevnm && kuser0 && kuser0.length <= 2 ? `${kuser0}.${kevnm}` : kevnm, stationName(header)];
}

/** One channel stands for both. */
function componentOf(file: Labelled): string | undefined {
  return componentPair(file) ?? /[ZRTNE12]$/.exec(file.header.kcmpnm?.toUpperCase() ?? "")?.[0].repeat(2);
}

/** From `kcmpnm` as `ZR` or `LHZLHR`, or else the file's name. */
function componentPair({ name, header: { kcmpnm = "" } }: Labelled): string | undefined {
  const text = kcmpnm.toUpperCase(), file = basename(name).toUpperCase();
  const pair = /^([ZRTNE12])-?([ZRTNE12])$/.exec(text) ?? /^\w\w([ZRTNE12])\W?\w\w([ZRTNE12])$/.exec(text) ??
    /_[LBHM]H([ZRTNE12])_.+_[LBHM]H([ZRTNE12])\./.exec(file) ?? /[._-]([ZRTNE])([ZRTNE])\.SAC/.exec(file);
  return pair ? pair[1]! + pair[2]! : undefined;
}
