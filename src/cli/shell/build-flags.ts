import { z } from "@hono/zod-openapi";
import { Option } from "commander";
import { parseNumber } from "../../../routes/parse-numbers.ts";
import { METHODS } from "../../volume/interpolators.ts";

/** Settings that a model remembers. One left out stays as it was, and null returns it to its default. */
export const buildFlags = {
  method: z.enum(METHODS).describe("How to interpolate. At first, kriging.").optional(),
  step: z.string().transform((value) => value === "auto" ? null : parseNumber(value, "step"))
    .describe("Degrees between nodes, or `auto` to follow the station spacing, as at first.").optional(),
  pick: z.string().transform((value) => value === "none" ? null : value)
    .describe("A rule for the Moho where the source gives none: `vs:4.2`, `gradient`, or `none`.").optional(),
  unconverged: z.enum(["exclude", "include"])
    .describe("Whether the volume uses stations whose inversion did not converge. At first, exclude.")
    .optional(),
};

/** Its value is the list of all that were given. */
export function caveatOption(): Option {
  return new Option(
    "--caveat <text>",
    "A warning to show with the model and under its figures. Repeat it for several. They replace the model's, " +
      "and none clears them.",
  ).argParser((text, earlier: string[] = []) => text === "none" ? earlier : [...earlier, text]);
}
