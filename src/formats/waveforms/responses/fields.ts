/** The numbers, times and places that every format of response states. */
import { InputError, type InputLocation } from "../../../errors.ts";
import type { ChannelEpoch, Placement } from "../../../observations/records/record.ts";
import { wrapLon } from "../../places/position.ts";
import { parseTime } from "../../table/time.ts";

function parseNumber(text: string = ""): number {
  return /\d/.test(text) ? Number(text.replace(/d/i, "e")) : NaN;
}

export function statedNumber(text: string | undefined, where: InputLocation): number {
  const value = parseNumber(text);
  if (Number.isFinite(value)) return value;
  throw new InputError(text ? `"${text.slice(0, 30)}" is not a number` : "a number is missing", where);
}

export function epochTimes(
  start: string | undefined,
  end: string | undefined,
  where: InputLocation,
): Pick<ChannelEpoch, "start" | "end"> {
  const times: Pick<ChannelEpoch, "start" | "end"> = {};
  for (const [key, text = ""] of [["start", start], ["end", end]] as const) {
    if (/^(|no ending time|\(?null\)?|none|n\/a)$/i.test(text.trim())) continue;
    times[key] = parseTime(text);
    if (Number.isNaN(times[key])) throw new InputError(`"${text.slice(0, 40)}" is not a time`, where);
  }
  return times;
}

/** What is absent or impossible is left out. */
export function statedPlacement(texts: Partial<Record<keyof Placement, string>>): Placement {
  const [lon, lat, elevationM, azimuth, dip] = [
    texts.lon,
    texts.lat,
    texts.elevationM,
    texts.azimuth,
    texts.dip,
  ]
    .map((text) => parseNumber(text)) as [number, number, number, number, number];
  return {
    // Programs that know no position write zeros.
    ...Math.abs(lat) <= 90 && lon >= -180 && lon <= 360 && (lon !== 0 || lat !== 0) &&
      { lon: wrapLon(lon), lat },
    ...Math.abs(elevationM) < 12_000 && { elevationM },
    ...Math.abs(azimuth) <= 360 && { azimuth },
    ...Math.abs(dip) <= 90 && { dip },
  };
}
