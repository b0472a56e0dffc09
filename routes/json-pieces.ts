/** The text of `JSON.stringify`, in pieces, so that it is never whole in memory. Any iterable counts as an array. */
export function* jsonPieces(value: unknown): Generator<string> {
  if (typeof value !== "object" || value === null || "toJSON" in value) yield JSON.stringify(value);
  else if (Symbol.iterator in value) yield* arrayPieces(value as Iterable<unknown>);
  else {
    let separator = "";
    yield "{";
    for (const [name, member] of Object.entries(value)) {
      if (member === undefined) continue;
      yield `${separator}${JSON.stringify(name)}:`;
      yield* jsonPieces(member);
      separator = ",";
    }
    yield "}";
  }
}

const VALUES_A_PIECE = 8192;

function* arrayPieces(items: Iterable<unknown>): Generator<string> {
  let run: unknown[] = [], values = 0, separator = "";
  yield "[";
  for (const item of items) {
    if (values >= VALUES_A_PIECE) {
      yield separator + JSON.stringify(run).slice(1, -1);
      [run, values, separator] = [[], 0, ","];
    }
    run.push(item);
    values += Array.isArray(item) ? item.length : 1;
  }
  yield separator + JSON.stringify(run).slice(1);
}
