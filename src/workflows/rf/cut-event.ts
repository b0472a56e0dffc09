/** One station's components around an earthquake's P wave, cut from continuous records. */
import { InputError } from "../../errors.ts";
import { type IndexedChannel, loadSpan } from "../../formats/waveforms/archive.ts";
import type { SacFile } from "../../formats/waveforms/sac-files.ts";
import { dateFields } from "../../formats/waveforms/sac-header.ts";
import type { SacHeader } from "../../formats/waveforms/sac.ts";
import type { Earthquake } from "../../observations/records/earthquake.ts";
import type { Inventory } from "../../observations/records/epochs.ts";
import { cutSegments } from "../../observations/records/join.ts";
import { type Placement, segmentEnd, timeText } from "../../observations/records/record.ts";
import { fillSpan } from "../../observations/records/span.ts";
import type { Window } from "../../observations/rf/series.ts";
import type { Rejection } from "../../observations/rf/trace.ts";

export interface Cut {
  event: Earthquake;
  /** In seconds since 1970. */
  timeOfP: number;
  window: Window;
  /** Faster records are decimated to it. */
  mostRate: number;
}

/** Read on each side of the window, for the filters to settle in. */
const MARGIN_SECONDS = 60;

/** As SAC records of the same span, whose clock starts at the origin. */
export function cutEvent(
  channels: IndexedChannel[],
  { event, timeOfP, window, mostRate }: Cut,
  inventory: Inventory,
  rejected: Rejection[],
): SacFile[] {
  const [from, to] = [timeOfP + window[0], timeOfP + window[1]];
  const segments = channels.map((channel) => {
    const loaded = loadSpan(channel, from - MARGIN_SECONDS, to + MARGIN_SECONDS, rejected);
    const within = loaded.filter((segment) => segment.start < to && segmentEnd(segment) > from);
    if (within.length > 1) throw new InputError("a component has a gap in the window");
    if (!within[0] || within[0].start > timeOfP || segmentEnd(within[0]) < timeOfP) {
      throw new InputError("the components do not all span P");
    }
    return within[0];
  });
  const [start, end] = [
    Math.max(...segments.map(({ start }) => start)),
    Math.min(...segments.map(segmentEnd)),
  ];
  if (end - start < 10) throw new InputError("the components share less than 10 s of the window");
  const rate = Math.min(mostRate, ...segments.map(({ rate }) => rate));
  return channels.map((channel, i) => {
    const span = fillSpan(
      cutSegments([segments[i]!], start - 1, end + 1),
      start,
      Math.floor((end - start) * rate),
      rate,
    )!;
    const place = inventory.placementAt(channel.id, timeOfP), { azimuth, dip } = place;
    if (dip === undefined || azimuth === undefined && Math.abs(dip) < 45) {
      throw new InputError(
        "nothing gives the direction of a component; give StationXML that lists its channels",
      );
    }
    const header: SacHeader = {
      ...eventHeader(event, place),
      ...{
        knetwk: channel.network || undefined,
        kstnm: channel.station,
        khole: channel.location || undefined,
      },
      ...{ kcmpnm: channel.channel, cmpaz: azimuth, cmpinc: dip + 90 },
      delta: 1 / rate,
      b: span.start - Math.floor(event.time),
    };
    return {
      name: `${channel.id} at ${timeText(event.time)}`,
      header,
      values: span.samples,
      byteOrder: "little",
    };
  });
}

export function eventHeader(event: Earthquake, station: Placement): SacHeader {
  const whole = Math.floor(event.time);
  return {
    ...{ ...dateFields(whole), delta: 1, b: 0, o: event.time - whole },
    ...{ evlo: event.lon, evla: event.lat, evdp: event.depthKm, mag: event.magnitude },
    ...{ stlo: station.lon, stla: station.lat, stel: station.elevationM },
  };
}
