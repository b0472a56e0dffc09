/** What is known of each channel at a time: its response, its place and its direction. */
import { InputError } from "../../errors.ts";
import { responseAt } from "./evaluate-response.ts";
import { type ChannelEpoch, codesOf, type Placement } from "./record.ts";
import type { InstrumentResponse } from "./response.ts";

/** Epochs often end at 23:59:59, or at a whole minute, and the next begins just after. */
const SLACK_SECONDS = 61;
const TELLING_HZ = [0.005, 0.02, 0.1, 0.3, 1];
const NOMINAL: Record<string, Placement> = {
  Z: { azimuth: 0, dip: -90 },
  N: { azimuth: 0, dip: 0 },
  E: { azimuth: 90, dip: 0 },
};

/** For a place or a direction, the earlier of two epochs in the list is believed. */
export class Inventory {
  readonly #byStation: Map<string, ChannelEpoch[]>;

  constructor(readonly epochs: ChannelEpoch[]) {
    this.#byStation = Map.groupBy(epochs, ({ id }) => codesOf(id).station.toUpperCase());
  }

  /** The one response that holds from `from` to `to`. The error's reason names no time, so that like ones count together. */
  responseFor(id: string, from: number, to: number): InstrumentResponse {
    const all = this.#matching(id).filter(({ response, fault }) => response || fault);
    if (all.length === 0) throw new InputError("no response is given for its channel");
    const slack = Math.min(SLACK_SECONDS, (to - from) / 4);
    const current = all.filter(({ start = -Infinity, end = Infinity }) =>
      start < to - slack && end > from + slack
    );
    if (current.length === 0) throw new InputError("no epoch of its response covers the time");
    // What names the channel and the time in full outranks what leaves them open.
    const vagueness = ({ id, start }: ChannelEpoch): number =>
      2 * id.split("*").length + +(start === undefined);
    const least = Math.min(...current.map(vagueness)),
      best = current.filter((epoch) => vagueness(epoch) === least);
    const usable = best.filter(({ response }) => response);
    if (usable.length === 0) throw new InputError(`its response cannot be used: ${best[0]!.fault}`);

    // An epoch that was left open is ended by the next.
    const startOf = ({ start = -Infinity }: ChannelEpoch): number => start;
    const latest = Math.max(...usable.map(startOf).filter((start) => start <= from + slack));
    const held = usable.filter((epoch) => startOf(epoch) >= latest - slack || epoch.end !== undefined)
      .sort((a, b) => b.response!.stages.length - a.response!.stages.length);
    const [chosen] = held as [ChannelEpoch];
    // Poles and zeros alone differ from the full response of the same instrument, which is the better.
    const isBare = ({ response }: ChannelEpoch): boolean => response!.stages.length === 1;
    const rival = held.find((epoch) =>
      !(isBare(epoch) && !isBare(chosen) && Math.abs(startOf(epoch) - startOf(chosen)) <= slack) &&
      !isAlike(epoch.response!, chosen.response!)
    );
    if (rival) {
      throw new InputError(
        Math.abs(startOf(rival) - startOf(chosen)) > slack
          ? "its response changes within the time"
          : `two responses disagree, in ${chosen.file} and ${rival.file}`,
      );
    }
    return chosen.response!;
  }

  /** From the epochs that hold the time. A place may also come from the nearest epoch, or from another channel. */
  placementAt(id: string, time: number): Placement {
    const away = ({ start = -Infinity, end = Infinity }: ChannelEpoch): number =>
      Math.max(0, start - time, time - end + 1e-3);
    const nearest = (epochs: ChannelEpoch[]): ChannelEpoch[] => epochs.sort((a, b) => away(a) - away(b));
    const { network, station, channel } = codesOf(id), own = nearest(this.#matching(id));
    const place = [...own, ...nearest(this.#matching(`${network}.${station}.*.*`))]
      .find(({ lon }) => lon !== undefined);
    const stated = (key: "azimuth" | "dip"): number | undefined =>
      own.find((epoch) => epoch[key] !== undefined && away(epoch) <= SLACK_SECONDS)?.[key];
    const nominal = NOMINAL[channel.slice(-1).toUpperCase()];
    const all = {
      lon: place?.lon,
      lat: place?.lat,
      elevationM: place?.elevationM,
      azimuth: stated("azimuth") ?? nominal?.azimuth,
      dip: stated("dip") ?? nominal?.dip,
    };
    return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
  }

  /** A record with no network, as SAC files often have, matches any. */
  #matching(id: string): ChannelEpoch[] {
    const wanted = id.toUpperCase().split(".");
    wanted[0] ||= "*";
    return [...this.#byStation.get(wanted[1]!) ?? [], ...this.#byStation.get("*") ?? []].filter((epoch) =>
      epoch.id.toUpperCase().split(".").every((code, i) =>
        code === wanted[i] || code === "*" || wanted[i] === "*"
      )
    );
  }
}

/** Within 1%, which is also 0.6 degrees. */
function isAlike(a: InstrumentResponse, b: InstrumentResponse): boolean {
  return a === b || TELLING_HZ.every((hz) => {
    const [[x, y], [u, v]] = [responseAt(a, hz), responseAt(b, hz)];
    return Math.hypot(x - u, y - v) <= 0.01 * Math.hypot(x, y);
  });
}
