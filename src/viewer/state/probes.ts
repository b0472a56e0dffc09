/** The places whose profiles are shown: `lon,lat`, or `station:ID`. */
import { computed } from "@preact/signals";
import { formatPosition } from "../../figures/format-number.ts";
import { PROBABILITIES, type SpreadAnswer } from "../../figures/spread.ts";
import type { Position } from "../../geo/bounds.ts";
import { siteName } from "../../query/lattice.ts";
import { getJson, messageOf, modelUrl, type Query } from "../api.ts";
import { model, source, stations } from "./model.ts";
import { resource } from "./resource.ts";
import { quantity, volumeVariable } from "./slice.ts";
import { commit, numbers, view } from "./view.ts";

export const STATION = "station:";
/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const PIN_COLORS = ["#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const UNPINNED_COLOR = "#0b4a8b";
export const MAX_PINS = PIN_COLORS.length;

export interface Probe {
  key: string;
  label: string;
  color: string;
  pinned: boolean;
  station?: string;
  position?: Position;
}

export interface ProbeResult {
  key: string;
  answer?: SpreadAnswer;
  error?: string;
}

const pinsText = computed(() => view.value.pins);
const at = computed(() => view.value.at);
// A station's name may hold any character, so the separator is escaped in it.
const pins = computed(() =>
  pinsText.value.split("~").filter(Boolean).slice(0, MAX_PINS)
    .map((key) => key.replace(/%(7E|25)/g, decodeURIComponent))
);

function joinPins(keys: string[]): string {
  return keys.map((key) => key.replaceAll("%", "%25").replaceAll("~", "%7E")).join("~");
}

export const probes = computed(() =>
  [...new Set([...pins.value, at.value])].filter(Boolean).map((key, i): Probe => {
    const pinned = i < pins.value.length;
    const common = { key, pinned, color: pinned ? PIN_COLORS[i]! : UNPINNED_COLOR };
    if (key.startsWith(STATION)) {
      const station = key.slice(STATION.length);
      const { geometry, properties } = stations.value.data?.features.find(({ id }) => id === station) ?? {};
      const flag = properties?.converged === false
        ? " (not converged)"
        : properties?.adequate === false
        ? " (flagged)"
        : "";
      return {
        ...common,
        station,
        position: geometry?.coordinates,
        label: `${siteName(model.value ?? {}, "Station")} ${station}${flag}`,
      };
    }
    const pair = numbers(key);
    const position = pair.length === 2 ? pair as Position : undefined;
    return { ...common, position, label: position ? formatPosition(position, 6) : key };
  })
);

/** The one that is drawn in full. */
export const focus = computed(() => probes.value.find(({ key }) => key === at.value) ?? probes.value.at(-1));

export function pin(key: string): void {
  commit({ pins: joinPins([...pins.value, key]) });
}

export function removeProbe(key: string): void {
  commit({
    pins: joinPins(pins.value.filter((other) => other !== key)),
    at: at.value === key ? "" : at.value,
  });
}

/** A difference has no station posterior, so there a station stands for its place. */
export function probeUrl({ station, position }: Probe, extra: Query = {}): string {
  const query = { variable: volumeVariable.value, ...quantity.value };
  if (station !== undefined && !view.value.minus) {
    return modelUrl(source.value!, `/stations/${encodeURIComponent(station)}`, { ...query, ...extra });
  }
  const place = { lon: position?.[0], lat: position?.[1] };
  return modelUrl(source.value!, "/profile", { ...place, ...query, ...extra, bins: undefined });
}

export const profiles = resource(
  () => {
    if (!source.value || probes.value.length === 0) return undefined;
    if (view.value.minus && stations.value.loading) return undefined;
    const spread = { quantiles: PROBABILITIES.join(), bins: 160 };
    return JSON.stringify(probes.value.map((probe) => [probe.key, probeUrl(probe, spread)]));
  },
  (requests) =>
    Promise.all(
      (JSON.parse(requests) as [string, string][]).map(([key, url]): Promise<ProbeResult> =>
        getJson<SpreadAnswer>(url).then(
          (answer) => ({ key, answer }),
          (error) => ({ key, error: messageOf(error) }),
        )
      ),
    ),
);
