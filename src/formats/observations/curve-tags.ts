/** What a heading, a cell or a comment says of a curve's wave, its kind of velocity and its mode. */
import type { DispersionKind } from "../../observations/station-data.ts";
import { words } from "../table/units.ts";

type Tag = "Rayleigh" | "Love" | "phase" | "group";

interface Section {
  tags: Tag[];
  mode: number;
  /** Geopsy's name for the model that the curve was computed from. */
  model: string;
}

/** Each tag's whole word, its symbols in a heading, and its letter in a cell. */
const SPELLINGS: [Tag, RegExp, RegExp, RegExp][] = [
  ["Rayleigh", /^rayleigh/, /^(r|rayl?|[cuv]r|r[cu])$/, /^r$/],
  ["Love", /^love/, /^(l|[cuv]l|l[cu])$/, /^l$/],
  ["phase", /^phase/, /^(c[rl]?|[rl]c|v?ph|pv|phv\w*|vphase|[cp]vel)$/, /^[cp]$/],
  ["group", /^group/, /^(u[rl]?|[rl]u|v?grp?|gv|vg|grv\w*|vgroup|[ug]vel)$/, /^[ug]$/],
];
const OPPOSITE = { Rayleigh: "Love", Love: "Rayleigh", phase: "group", group: "phase" } as const;

export function tagsOf(text: string, isCell = false): Tag[] {
  const said = words(text.replace(/([a-z]{3})([A-Z])/g, "$1 $2"));
  return SPELLINGS.filter(([, whole, symbol, letter]) =>
    said.some((word) => whole.test(word) || symbol.test(word) || isCell && letter.test(word))
  ).map(([tag]) => tag);
}

/** In words, what the tags say that the kind of data is not. */
export function contradiction(tags: readonly Tag[], kind: DispersionKind): string | undefined {
  if (kind === "hv") return undefined;
  const wrong = tags.find((tag) =>
    !kind.toLowerCase().includes(tag.toLowerCase()) && !tags.includes(OPPOSITE[tag])
  );
  return wrong && `of ${wrong} ${/^[RL]/.test(wrong) ? "waves" : "velocity"}, not ${OPPOSITE[wrong]}`;
}

/** Comments such as `# Love` and `# Mode 1` hold for the lines below them, until another says otherwise. */
export function sectionsOf(comments: readonly { text: string; line: number }[]): (line: number) => Section {
  let section: Section = { tags: [], mode: 0, model: "" };
  const sections = comments.toSorted((a, b) => a.line - b.line).map(({ text, line }) => {
    const tags = SPELLINGS.filter(([, whole]) => words(text).some((word) => whole.test(word))).map(([tag]) =>
      tag
    );
    const kept = section.tags.filter((tag) => !tags.includes(tag) && !tags.includes(OPPOSITE[tag]));
    const mode = /^\W*mode\W{0,3}(\d+)\W*$/i.exec(text)?.[1] ?? (tags.length > 0 ? 0 : section.mode);
    const model = /Layered model (\d+)/.exec(text)?.[1] ?? section.model;
    section = { tags: [...kept, ...tags].sort(), mode: Number(mode), model };
    return { ...section, line };
  });
  return (line) => sections.findLast((each) => each.line < line) ?? { tags: [], mode: 0, model: "" };
}
