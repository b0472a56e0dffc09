import { InputError } from "../../errors.ts";
import type { ModelFacts } from "../../query/model-source.ts";

/** They stand under every figure, and in every answer. */
export const MOST = { caveats: 10, characters: 500 };

/** A list that is given replaces the model's. One that never had any keeps its facts, and so its version, as they are. */
export function changeCaveats(
  before: ModelFacts | undefined,
  given: readonly string[] | undefined,
): Pick<ModelFacts, "caveats"> {
  if (!given) return before?.caveats ? { caveats: before.caveats } : {};
  return { caveats: checkCaveats(given) };
}

/** Each on one line, and once. */
export function checkCaveats(given: readonly string[]): string[] {
  const caveats = [...new Set(given.map((text) => text.replace(/[\s\p{Cc}]+/gu, " ").trim()))].filter(
    Boolean,
  );
  if (caveats.length <= MOST.caveats && caveats.every(({ length }) => length <= MOST.characters)) {
    return caveats;
  }
  throw new InputError(
    `a model takes up to ${MOST.caveats} caveats, each of up to ${MOST.characters} characters`,
    { parameter: "caveat" },
  );
}
