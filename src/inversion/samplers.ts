/** Every sampler, and the check of a run's options against the one that it names. */
import { z } from "zod";
import { InputError } from "../errors.ts";
import { checkAnisotropyRanges } from "./anisotropy.ts";
import { lateral } from "./lateral/options.ts";
import { type Options, type OptionShapes, SHARED_OPTIONS } from "./options.ts";
import { linear, spline } from "./spline/sampler.ts";
import { transdimensional } from "./transdimensional/sampler.ts";

export const SAMPLERS = { spline, linear, transdimensional, lateral };

type Kind = keyof typeof SAMPLERS;
/** The options of all the samplers together. */
type Every = { [K in Kind]: (own: typeof SAMPLERS[K]["options"]) => void }[Kind] extends
  (own: infer All extends OptionShapes) => void ? All : never;
export type RunOptions = Options<Every> & { sampler: { kind: Kind } };

const TABLES = ["prior", "sampler"] as const;
const shapeOf = (table: keyof OptionShapes): z.ZodRawShape =>
  Object.assign({}, SHARED_OPTIONS[table], ...Object.values(SAMPLERS).map(({ options }) => options[table]));
const schema = z.strictObject({
  prior: z.strictObject(shapeOf("prior")).prefault({}),
  sampler: z.strictObject({ kind: z.enum(Object.keys(SAMPLERS)).default("spline"), ...shapeOf("sampler") })
    .prefault({}),
});

/** Fills in the defaults that do not depend on the data. What it returns passes the check again. */
export function checkOptions(options: unknown = {}): RunOptions {
  const result = schema.safeParse(options);
  if (result.success) {
    const checked = result.data as RunOptions;
    checkOwnership(checked);
    checkAnisotropyRanges(checked.prior);
    return checked;
  }
  const faults = result.error.issues.flatMap((issue) =>
    issue.code === "unrecognized_keys"
      ? issue.keys.map((key) => [[...issue.path, key].join("."), "is not a known option"])
      : [[issue.path.join(".") || "options", `is not valid: ${issue.message}`]]
  );
  throw new InputError(faults.map((fault) => fault.join(" ")).join("; "), { parameter: faults[0]![0] });
}

/** An option of another sampler is refused, and never ignored. */
function checkOwnership(options: RunOptions): void {
  const { kind } = options.sampler, defaults = schema.parse({});
  for (const table of TABLES) {
    const known = { kind, ...SHARED_OPTIONS[table], ...SAMPLERS[kind].options[table] };
    const usual: Record<string, unknown> = defaults[table];
    for (const [name, value] of Object.entries(options[table])) {
      if (name in known || JSON.stringify(value) === JSON.stringify(usual[name])) continue;
      const parameter = `${table}.${name}`;
      throw new InputError(`${parameter} is not an option of the ${kind} sampler`, { parameter });
    }
  }
}
