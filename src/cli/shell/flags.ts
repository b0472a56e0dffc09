/** Flags from the same declarations as HTTP parameters, so that the two have one spelling and one meaning. */
import { z } from "@hono/zod-openapi";
import { type Command, Option } from "commander";
import { checkInput } from "../../../routes/check-input.ts";
import { InputError } from "../../errors.ts";
import { PERIOD_NAMES } from "../../query/periods.ts";

export interface GlobalFlags {
  data?: string;
  json?: boolean;
  /** `period` or `periods`, if it was given in place of a depth. */
  periodFlag?: string;
}

export type Shape = Record<string, z.ZodType>;
export type Flags<S extends Shape> = z.output<z.ZodObject<S>> & GlobalFlags;

/** Adds a flag for each parameter, and returns the function that reads them once the line is parsed. */
export function addFlags<S extends Shape>(command: Command, shape: S): () => Flags<S> {
  const spellings = Object.entries(shape).map(([name, schema]) => {
    const options = [...new Set([name.replaceAll("_", "-"), name])].map((spelling, index) =>
      new Option(`--${spelling} <value>`, describe(schema)).hideHelp(index > 0)
    );
    for (const option of options) command.addOption(option);
    return { name, keys: options.map((option) => option.attributeName()) };
  });
  const aliases = Object.entries(PERIOD_NAMES).filter(([name, alias]) => name in shape && !(alias in shape));
  for (const [name, alias] of aliases) {
    command.option(`--${alias} <value>`, `Seconds, in place of --${name} for a model of periods.`);
  }
  return () => {
    const given = command.optsWithGlobals();
    const used = aliases.filter(([, alias]) => given[alias] !== undefined);
    for (const [name, alias] of used) {
      if (given[name] !== undefined) throw new InputError(`give --${name} or --${alias}, not both`);
      given[name] = given[alias];
    }
    const values = spellings.map(({ name, keys }) => [name, given[keys[0]!] ?? given[keys.at(-1)!]]);
    return {
      ...checkInput(z.object(shape), Object.fromEntries(values)),
      data: given.data,
      json: given.json,
      ...used[0] && { periodFlag: used[0][1] },
    };
  };
}

/** Adds the flags, and an action that is given them, then the arguments, then the command's other options. */
export function addAction<S extends Shape, A extends unknown[]>(
  command: Command,
  shape: S,
  action: (flags: Flags<S>, ...args: A) => void | Promise<void>,
): void {
  const readFlags = addFlags(command, shape);
  command.action((...args) => action(readFlags(), ...args as A));
}

function describe(schema: z.ZodType): string {
  const inner = schema instanceof z.ZodOptional ? schema.unwrap() as z.ZodType : schema;
  return [
    inner === schema ? "Required." : undefined,
    inner instanceof z.ZodEnum ? `One of ${inner.options.join(", ")}.` : undefined,
    inner.description?.replaceAll("`", ""),
  ].filter(Boolean).join(" ");
}
