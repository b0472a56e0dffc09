/** SAC's poles and zeros: in radians a second, from metres of displacement unless a comment gives another unit. */
import { InputError } from "../../../errors.ts";
import { type ChannelCodes, type ChannelEpoch, channelId } from "../../../observations/records/record.ts";
import type { Complex, InstrumentResponse } from "../../../observations/records/response.ts";
import { baseName } from "../../archive/source-file.ts";
import { epochTimes, statedNumber, statedPlacement } from "./fields.ts";
import { groundUnit, MOST_ROOTS, responseOrFault } from "./stages.ts";

interface Block {
  /** The comments above it, by their labels. */
  notes: Record<string, string | undefined>;
  lines: { cells: string[]; line: number }[];
}

export function isSacPz(text: string): boolean {
  return /^[ \t]*(ZEROS|POLES)[ \t]+\d/im.test(text);
}

export function readSacPz(text: string, file: string): ChannelEpoch[] {
  const blocks = blocksOf(text), named = codesInName(baseName(file.replaceAll("\\", "/")));
  return blocks.map(({ notes, lines }) => {
    const codes = notes.STATION
      ? {
        network: notes.NETWORK || "*",
        station: notes.STATION,
        location: notes.LOCATION ?? "*",
        channel: notes.CHANNEL || notes.COMPONENT || "*",
      }
      : named;
    if (!codes) {
      throw new InputError(
        "nothing says which channel it is for; name it as SAC_PZs_NET_STA_CHA_LOC or NET.STA.LOC.CHA.pz",
        { file },
      );
    }
    const { LONGITUDE: lon, LATITUDE: lat, ELEVATION: elevationM, AZIMUTH: azimuth } = notes;
    const times = notes.START || notes.END ? [notes.START, notes.END] : timesInName(file);
    return {
      id: channelId(codes),
      file,
      ...epochTimes(times[0], times[1], { file, line: lines[0]!.line }),
      ...statedPlacement({ lon, lat, elevationM, azimuth, dip: dipOf(notes, codes.channel) }),
      ...responseOrFault(() => responseOf(lines, notes["INPUT UNIT"] || "M", file)),
    };
  });
}

function blocksOf(text: string): Block[] {
  const blocks: Block[] = [];
  let notes: Block["notes"] = {}, seen = new Set<string>();
  text.split(/\r\n?|\n/).forEach((content, i) => {
    const trimmed = content.trim(), colon = trimmed.indexOf(":");
    if (/^[*#]/.test(trimmed)) {
      const label = trimmed.slice(1, Math.min(colon, 60)).toUpperCase().replace(/\((?!SEED).*/, "").trim();
      if (colon > 0) notes[label] = trimmed.slice(colon + 1).trim();
    } else if (trimmed) {
      const cells = trimmed.toUpperCase().split(/\s+/),
        isKeyword = /^(ZEROS|POLES|CONSTANT)$/.test(cells[0]!);
      if (blocks.length === 0 || isKeyword && (seen.has(cells[0]!) || notes.STATION)) {
        blocks.push({ notes, lines: [] });
        [notes, seen] = [{}, new Set()];
      }
      if (isKeyword) seen.add(cells[0]!);
      blocks.at(-1)!.lines.push({ cells, line: i + 1 });
    }
  });
  return blocks;
}

function responseOf(lines: Block["lines"], unit: string, file: string): InstrumentResponse {
  const roots: Record<string, Complex[]> = { ZEROS: [], POLES: [] };
  let gain: number | undefined, open: Complex[] = [], listed = 0;
  for (const { cells: [first, second], line } of lines) {
    const where = { file, line }, value = statedNumber(second, where);
    if (first === "CONSTANT") gain = value;
    else if (first === "ZEROS" || first === "POLES") {
      if (!Number.isInteger(value) || value < 0 || value > MOST_ROOTS) {
        throw new InputError(`${first} must be a whole number up to ${MOST_ROOTS}`, where);
      }
      // Those that are counted and not listed are at the origin.
      [open, listed] = [roots[first] = Array.from({ length: value }, () => [0, 0]), 0];
    } else if (listed < open.length) open[listed++] = [statedNumber(first, where), value];
    else throw new InputError("there are more poles or zeros than are counted", where);
  }
  if (gain === undefined) throw new InputError("it has no CONSTANT; is the file cut short?", { file });
  const { motion, metres } = groundUnit(unit);
  return {
    motion,
    gain: gain / metres,
    stages: [{ kind: "roots", zeros: roots.ZEROS!, poles: roots.POLES! }],
  };
}

/** A bare DIP counts from the vertical in some programs and from the horizontal in others, so 90 tells nothing. */
function dipOf(notes: Block["notes"], channel: string): string | undefined {
  if (notes["DIP (SEED)"] || !notes.DIP) return notes["DIP (SEED)"];
  const dip = Number(notes.DIP);
  if (!channel.endsWith("Z")) return dip === 0 || dip === 90 ? "0" : undefined;
  return dip === 180 ? "90" : dip === 0 || dip === -90 ? "-90" : undefined;
}

/** As rdseed names them, as the data centres do, or as a station and a channel. */
function codesInName(name: string): ChannelCodes | undefined {
  const bare = name.replace(/^(SAC_?)?PZs?[._]|[._](sac_?)?pzs?$|\.txt$/gi, "");
  const groups = [
    /^(?<network>[^._]{0,2})_(?<station>[^._]+)_(?<channel>[A-Z][A-Z\d]{2})(_(?<location>[^._]{0,2})(_|$)|$)/i,
    /^(?<network>[^._]{0,2})[._](?<station>[^._]+)[._](?<location>[^._]{0,2}|__)[._](?<channel>[^._]{3})([._]|$)/,
    /^((?<network>[^._]{1,2})[._])?(?<station>[^._]+)[._](?<channel>[A-Z]{2}[ZNE12])$/i,
  ].map((form) => form.exec(bare)?.groups).find(Boolean);
  return groups && {
    network: groups.network || "*",
    station: groups.station!,
    location: groups.location?.replace("__", "") ?? "*",
    channel: groups.channel!,
  };
}

/** rdseed ends a name with the epoch, each time as year, day, hour, minute, second and fraction. */
function timesInName(file: string): string[] {
  return Array.from(
    baseName(file).matchAll(/_(\d{4})\.(\d{3})\.(\d\d)\.(\d\d)\.(\d\d)/g),
    ([, year, day, hour, minute, second]) =>
      `${year},${day},${hour}:${Math.min(59, Number(minute))}:${Math.min(59, Number(second))}`,
  );
}
