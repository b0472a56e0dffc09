/** Which of a station's channels serve on a day, and which way they point. */
import { InputError } from "../../errors.ts";
import type { IndexedChannel } from "../../formats/waveforms/archive.ts";
import { distanceKm } from "../../geo/sphere.ts";
import { toUpNorthEast } from "../../observations/noise/orientation.ts";
import { WINDOW } from "../../observations/noise/recipe.ts";
import type { Fault } from "../../observations/noise/screen.ts";
import type { Inventory } from "../../observations/records/epochs.ts";
import { DAY_SECONDS, type Placement } from "../../observations/records/record.ts";
import type { Member } from "./state.ts";
import type { Sensor } from "./station-day.ts";

const BY_LETTER: Record<string, Placement> = {
  Z: { azimuth: 0, dip: -90 },
  N: { azimuth: 0, dip: 0 },
  E: { azimuth: 90, dip: 0 },
};
const MOVED_KM = 0.5;

export const stationOf = ({ network, station }: IndexedChannel): string =>
  network && network !== "*" ? `${network}.${station}` : station;

export function windowOf(day: number): [from: number, to: number] {
  const from = day * DAY_SECONDS + WINDOW.start;
  return [from, from + WINDOW.length];
}

/** Why a channel is of no use on any day. */
export function channelFault({ channel, rate }: IndexedChannel, step: number): string | undefined {
  if (!/^(.[HLNPG]|.?)[ZNE123UVW]$/i.test(channel)) return "not a seismometer's vertical or horizontal";
  if (rate * step < 0.999) return `sampled too slowly for the band, which needs ${1 / step} a second`;
}

export class Sensors {
  /** Without `hasResponses`, records are taken as they are. */
  constructor(
    private readonly inventory: Inventory,
    private readonly hasResponses: boolean,
    private readonly warnings: Set<string>,
  ) {}

  /** Lists and responses come before the records' own headers. */
  placement(channel: IndexedChannel, day: number): Placement {
    const listed = this.inventory.placementAt(channel.id, (day + 0.5) * DAY_SECONDS);
    const { lon, lat, elevationM } = listed.lon === undefined ? channel : listed;
    const named = BY_LETTER[letterOf(channel)] ?? {};
    // The inventory falls back on the channel's letter, which a header may know better than.
    const own = (key: "azimuth" | "dip"): number | undefined =>
      listed[key] === undefined || listed[key] === named[key] && !this.#lists(channel, key)
        ? channel[key] ?? named[key]
        : listed[key];
    return {
      lon,
      lat,
      elevationM,
      azimuth: own("azimuth"),
      dip: own("dip") ?? (/[12]$/.test(channel.id) ? 0 : undefined),
    };
  }

  /**
   * `channels` hold only the day's extents. Of several sensors that can serve, it takes the one that covers most of
   * the day, to the nearest 5%, then a seismometer before an accelerometer, and then the slowest.
   */
  choose(channels: IndexedChannel[], day: number, station: Omit<Member, "id">): Sensor | Fault {
    const [from, to] = windowOf(day);
    const cover = ([{ extents }]: [IndexedChannel]): number =>
      Math.round(
        20 * Math.min(
          1,
          extents.reduce(
            (sum, { start, end }) => sum + Math.max(0, Math.min(to, end) - Math.max(from, start)),
            0,
          ) / WINDOW.length,
        ),
      );
    const isWeak = ([{ channel }]: [IndexedChannel]): number => Number(channel[1] === "N");
    const sets = [...Map.groupBy(channels, ({ id }) => id.slice(0, -1)).values()] as [IndexedChannel][];
    sets.sort((a, b) => cover(b) - cover(a) || isWeak(a) - isWeak(b) || a[0].rate - b[0].rate);
    let fault: Fault | undefined;
    for (const set of sets) {
      const sensor = this.#sensor(set, day, station);
      if ("mix" in sensor) return sensor;
      fault ??= sensor;
    }
    return fault!;
  }

  readonly #listed = new Map<string, boolean>();

  #lists({ id }: IndexedChannel, key: "azimuth" | "dip"): boolean {
    const name = `${id} ${key}`;
    if (!this.#listed.has(name)) {
      this.#listed.set(
        name,
        this.inventory.epochs.some((epoch) => epoch.id === id && epoch[key] !== undefined),
      );
    }
    return this.#listed.get(name)!;
  }

  #sensor(set: IndexedChannel[], day: number, { components, lon, lat }: Omit<Member, "id">): Sensor | Fault {
    const pick = (letters: string): (IndexedChannel | undefined)[] =>
      [...letters].map((letter) => set.find((channel) => letterOf(channel) === letter));
    const used = (components === 1 ? ["Z", "3"] : ["ZNE", "Z12", "Z23", "123", "UVW"]).map(pick)
      .find((channels): channels is IndexedChannel[] => channels.every(Boolean));
    if (!used) return { reason: components === 1 ? "no vertical" : "one of its three components is missing" };
    const places = used.map((channel) => this.placement(channel, day)), here = places[0]!;
    if (distanceKm([here.lon!, here.lat!], [lon, lat]) > MOVED_KM) {
      return { reason: `the station stood over ${MOVED_KM} km from its last position` };
    }
    let mix = toUpNorthEast(places);
    if (!mix && (mix = toUpNorthEast(used.map((channel) => BY_LETTER[letterOf(channel)] ?? {})))) {
      this.warnings.add(
        `${
          stationOf(used[0]!)
        } has azimuths or dips that cannot be right, so Z, N and E are taken at their word.`,
      );
    }
    if (!mix) return { reason: "the channels' azimuths and dips are unknown, or far from square" };
    const channels: Sensor["channels"] = [];
    for (const { id, extents } of used) {
      try {
        const response = this.hasResponses ? this.inventory.responseFor(id, ...windowOf(day)) : undefined;
        channels.push({ id, extents, response });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return { reason: "no usable response", detail: error.reason };
      }
    }
    return { channels, mix };
  }
}

function letterOf({ channel }: IndexedChannel): string {
  return channel.slice(-1).toUpperCase();
}
