/** A SAC file as a stretch of one channel's continuous record. */
import { InputError } from "../../errors.ts";
import { channelId, type Placement } from "../../observations/records/record.ts";
import { wrapLon } from "../places/position.ts";
import { letterOf } from "./sac-components.ts";
import { referenceTime, withoutUnsetZeros } from "./sac-header.ts";
import type { SacHeader } from "./sac.ts";

const LONGEST_OFFSET_SECONDS = 1e9;

export function describeSacRecord(
  written: SacHeader,
  name: string,
): { id: string; start: number; rate: number; placement: Placement } {
  const header = withoutUnsetZeros(written);
  const { knetwk = "", kstnm, khole = "", kcmpnm = "", stlo, stla, stel, cmpaz, cmpinc, nzyear } = header;
  if (!kstnm) throw new InputError("its header names no station (kstnm)");
  const start = referenceTime(header) + header.b;
  if (
    !(nzyear! >= 1900 && nzyear! <= 2200 &&
      Math.abs(start - Date.UTC(nzyear!, 0) / 1000) < LONGEST_OFFSET_SECONDS)
  ) {
    throw new InputError("its header has no usable date (nzyear, nzjday and b)");
  }
  const letter = letterOf({ header, name }) ?? "";
  // Names come before cmpinc, where some programs put the dip, and before a cmpaz that was left as 0.
  const isVertical = letter === "Z" || !letter && (cmpinc === 0 || cmpinc === 180);
  const placement: Placement = {
    ...Math.abs(stla!) <= 90 && Math.abs(stlo!) <= 360 && { lon: wrapLon(stlo!), lat: stla },
    ...stel !== undefined && { elevationM: stel },
    ...isVertical && cmpinc !== undefined && { dip: cmpinc >= 170 ? 90 : -90 },
    ...!isVertical && cmpaz !== undefined && !(letter === "E" && cmpaz === 0) && { azimuth: cmpaz, dip: 0 },
  };
  const channel = /^\w{3}$/.test(kcmpnm) ? kcmpnm.toUpperCase() : letter || kcmpnm;
  const id = channelId({ network: knetwk, station: kstnm, location: khole, channel });
  return { id, start, rate: 1 / header.delta, placement };
}
