/** RESP text, as rdseed and the data centres write it: a line for each field of SEED's blockettes. */
import { InputError } from "../../../errors.ts";
import { type ChannelEpoch, channelId } from "../../../observations/records/record.ts";
import type { Complex, InstrumentResponse } from "../../../observations/records/response.ts";
import { epochTimes, statedNumber, statedPlacement } from "./fields.ts";
import {
  combineStages,
  type Domain,
  type Filter,
  responseOrFault,
  type StatedStage,
  unfold,
} from "./stages.ts";

const FIELD = /^\s*B(\d{3})F(\d\d)(?:-\d\d)?\s+(.*)/;
/** The field of each blockette that numbers its stage. */
const STAGE_FIELD: Record<number, number> = { 53: 4, 54: 4, 55: 3, 56: 3, 57: 3, 58: 3, 60: 4, 61: 3, 62: 4 };
/** A dictionary's blockettes, which follow a 60, and the first field that is written of each. */
const DICTIONARY: Record<number, [own: number, fields: Record<number, number>]> = {
  41: [61, { 5: 5, 6: 6, 8: 8, 9: 9 }],
  43: [53, { 5: 3, 6: 5, 8: 7, 9: 8, 10: 9, 11: 10, 15: 14, 16: 15 }],
  44: [54, { 5: 3, 6: 5, 8: 7, 9: 8, 11: 10, 12: 11 }],
  47: [57, { 5: 4, 6: 5, 9: 8 }],
  48: [58, { 5: 4, 6: 5 }],
};
const DOMAINS: Record<string, Domain> = { A: "radians", B: "hertz", D: "digital" };
const SYMMETRIES = { A: "none", B: "odd", C: "even" } as const;

class Blockette {
  readonly fields = new Map<number, { text: string; line: number }[]>();

  constructor(readonly type: number, readonly line: number, private readonly file: string) {}

  /** What follows the label. */
  text(field: number): string {
    return this.fields.get(field)?.[0]?.text.replace(/^[^:]*:/, "").trim() ?? "";
  }

  number(field: number): number {
    const line = this.fields.get(field)?.[0]?.line ?? this.line;
    return statedNumber(this.text(field).split(/\s/)[0], { file: this.file, line });
  }

  /** The `width` numbers of each row after its index, of which another field has the count. */
  rows(field: number, countField: number, width: number): number[][] {
    const rows = this.fields.get(field) ?? [],
      count = this.fields.has(countField) ? this.number(countField) : 0;
    if (rows.length !== count) this.refuse(`it lists ${rows.length} of its ${count} values`);
    return rows.map(({ text, line }) => {
      const cells = text.trim().split(/\s+/), skip = cells.length > width && /^\d+$/.test(cells[0]!) ? 1 : 0;
      return Array.from(
        { length: width },
        (_, i) => statedNumber(cells[skip + i], { file: this.file, line }),
      );
    });
  }

  choice<T>(field: number, choices: Record<string, T>): T {
    return choices[this.text(field).charAt(0).toUpperCase()] ?? this.refuse("its type is not known");
  }

  refuse(reason: string): never {
    throw new InputError(`blockette ${this.type}: ${reason}`, { file: this.file, line: this.line });
  }
}

export function isResp(text: string): boolean {
  return /^[ \t]*B05[02]F\d\d\s/m.test(text);
}

export function readResp(text: string, file: string, warnings: string[]): ChannelEpoch[] {
  const channels: { station?: Blockette; channel: Blockette; rest: Blockette[] }[] = [];
  let station: Blockette | undefined;
  for (const blockette of blockettesOf(text, file)) {
    if (blockette.type === 50) station = blockette;
    else if (blockette.type === 52) channels.push({ station, channel: blockette, rest: [] });
    else channels.at(-1)?.rest.push(blockette);
  }
  return channels.map(({ station, channel, rest }) => {
    if (!station?.text(3) || !channel.text(4)) return channel.refuse("it names no station and channel");
    const id = channelId({
      network: station.text(16).replace("??", "") || "*",
      station: station.text(3),
      location: channel.text(3),
      channel: channel.text(4),
    });
    const [lat, lon, elevationM, azimuth, dip] = [10, 11, 12, 14, 15].map((field) => channel.text(field));
    return {
      id,
      file,
      ...epochTimes(channel.text(22), channel.text(23), { file, line: channel.line }),
      ...statedPlacement({ lon, lat, elevationM, azimuth, dip }),
      ...responseOrFault(() =>
        responseOf(rest, channel, (text) => warnings.push(`${file}: ${id}: ${text}.`))
      ),
    };
  });
}

function blockettesOf(text: string, file: string): Blockette[] {
  const blockettes: Blockette[] = [];
  let written = 0, opening = 0;
  text.split(/\r\n?|\n/).forEach((content, i) => {
    const match = FIELD.exec(content);
    if (!match) return;
    const type = Number(match[1]),
      number = Number(match[2]),
      [own = type, renumbered] = DICTIONARY[type] ?? [];
    // The field that opened a blockette opens the next of its type.
    if (type !== written || number === opening) {
      blockettes.push(new Blockette(own, i + 1, file));
      [written, opening] = [type, number];
    }
    const field = renumbered ? renumbered[number] : number, { fields } = blockettes.at(-1)!;
    if (field === undefined) return;
    if (!fields.has(field)) fields.set(field, []);
    fields.get(field)!.push({ text: match[3]!, line: i + 1 });
  });
  return blockettes;
}

function responseOf(
  blockettes: Blockette[],
  channel: Blockette,
  warn: (text: string) => void,
): InstrumentResponse {
  const stages = new Map<number, StatedStage>();
  let number = NaN;
  for (const b of blockettes.filter(({ type }) => type in STAGE_FIELD)) {
    if (b.fields.has(STAGE_FIELD[b.type]!)) number = b.number(STAGE_FIELD[b.type]!);
    if (b.type === 60) continue;
    if (Number.isNaN(number)) b.refuse("it has no stage number");
    const stage = stages.get(number) ?? stages.set(number, {}).get(number)!;
    if (b.type === 57) {
      Object.assign(stage, {
        inputRate: b.number(4),
        decimation: Number(b.text(5)),
        correction: b.number(8),
      });
    } else if (b.type === 58) stage.gain = { value: b.number(4), hz: b.number(5) };
    else {
      const filter = filterOf(b), earlier = stage.filter;
      stage.inputUnit ??= b.text(b.type === 61 ? 6 : b.type === 55 ? 4 : 5).split(/\s+-|\s\s/)[0];
      // A filter too long for one blockette goes on in the next.
      if (earlier?.kind === "coefficients" && filter.kind === "coefficients") {
        earlier.numerator = earlier.numerator.concat(filter.numerator);
        earlier.denominator = earlier.denominator.concat(filter.denominator);
      } else if (!earlier) stage.filter = filter;
      else if (!addsNothing(filter, earlier)) b.refuse("its stage already has a filter");
    }
  }
  const sensitivity = stages.get(0)?.gain;
  stages.delete(0);
  // The sensitivity comes last, so without it only a response that reaches counts is known to be whole.
  const reachesCounts = blockettes.some((b) => b.type === 54 || b.type === 61 || /^count/i.test(b.text(6)));
  if (!sensitivity && !reachesCounts) channel.refuse("its stages stop before counts; is the file cut short?");
  if (!sensitivity) warn("it has no overall sensitivity, so the file may be cut short");
  return combineStages([...stages].sort(([a], [b]) => a - b).map(([, stage]) => stage), sensitivity, warn);
}

/** Some files repeat a stage's filter, or follow it with an empty one. */
function addsNothing(filter: Filter, earlier: Filter): boolean {
  return filter.kind === "coefficients" && filter.numerator.length + filter.denominator.length === 0 ||
    JSON.stringify(filter) === JSON.stringify(earlier);
}

function filterOf(b: Blockette): Filter {
  if (b.type === 53) {
    const [zeros, poles] = [b.rows(10, 9, 2), b.rows(15, 14, 2)] as [Complex[], Complex[]];
    return {
      kind: "roots",
      domain: b.choice(3, DOMAINS),
      factor: b.number(7),
      factorHz: b.number(8),
      zeros,
      poles,
    };
  }
  if (b.type === 54) {
    const [numerator, denominator] = [b.rows(8, 7, 1).flat(), b.rows(11, 10, 1).flat()];
    return { kind: "coefficients", domain: b.choice(3, DOMAINS), numerator, denominator };
  }
  if (b.type === 61) {
    const numerator = unfold(b.rows(9, 8, 1).flat(), b.choice(5, SYMMETRIES));
    return { kind: "coefficients", domain: "digital", numerator, denominator: [] };
  }
  if (b.type !== 55) return b.refuse("a polynomial or generic response cannot be removed");
  return { kind: "list", rows: b.rows(7, 6, 5).map(([hz, size, , degrees]) => [hz!, size!, degrees!]) };
}
