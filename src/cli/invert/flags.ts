import { z } from "@hono/zod-openapi";
import { parse } from "smol-toml";
import { integer, number, text } from "../../../routes/plain-parameters.ts";
import { InputError } from "../../errors.ts";
import { AMPLITUDES } from "../../observations/rf-convention.ts";
import { buildFlags } from "../shell/build-flags.ts";

function columns(of: string, named: string): z.ZodOptional<z.ZodString> {
  return z.string().regex(
    /^[1-9]\d*(,[1-9]\d*){1,2}$|=/,
    `must be column numbers, as 1,3,4, or pairs, as ${named}`,
  )
    .describe(`The columns of ${of}, value and standard deviation, as 1,3,4; or by name, as ${named}.`)
    .optional();
}

/** What only the one-station form takes. */
export const STATION_FLAGS = {
  station: text("The station's id.").optional(),
  lon: number("lon", "Degrees east.").optional(),
  lat: number("lat", "Degrees north.").optional(),
  elevation: number("elevation", "Metres.").optional(),
  "rayleigh-phase": text("Rows of period, velocity and standard deviation, or SURF96.").optional(),
  "rayleigh-group": text("Likewise.").optional(),
  "love-phase": text("Likewise.").optional(),
  "love-group": text("Likewise.").optional(),
  surf96: text("A SURF96 file, all of whose kinds of data are used.").optional(),
  hv: text("Rows of period, Rayleigh H/V and standard deviation.").optional(),
  "hv-scale": z.enum(["ratio", "log10"]).describe("How H/V and its error are given. Default: ratio.")
    .optional(),
  "hv-columns": columns("period", "frequency=1,hv=2"),
  "hv-error": number("hv-error", "The least standard deviation of H/V, as a ratio.").optional(),
  "dispersion-columns": columns("period", "frequency=1,slowness=2"),
  "dispersion-error": number("dispersion-error", "The least standard deviation of a velocity, in km/s.")
    .optional(),
  "rf-columns": columns("time", "time=1,amplitude=3"),
  "rf-error": number("rf-error", "The least standard deviation of an amplitude.").optional(),
  "ray-parameter": text("Of the receiver function, in s/km. Default: the file's, else 0.06.").optional(),
  gaussian: number("gaussian", "Its Gaussian width. Default: the file's, else 2.5.").optional(),
  "rf-amplitude": z.enum(AMPLITUDES).describe(
    "Its Gaussian has unit peak or unit area. Default: the file's, else peak.",
  )
    .optional(),
  hk: z.string().regex(
    /^[\d.]+,[\d.]+(,[\d.]+,[\d.]+(,[\d.]+)?)?$/,
    "must be H,kappa or H,kappa,sd,sd or H,kappa,sd,sd,Vp, as 35,1.75,1,0.03",
  ).describe("An H-kappa pick: H,kappa, then perhaps their standard deviations, then the Vp assumed.")
    .optional(),
};

export const INVERT_FLAGS = {
  ...STATION_FLAGS,
  sampler: text(
    "`spline`, `transdimensional`, `linear` for the linearised fit alone, or `lateral` for a run file's stations together. Default: spline.",
  )
    .optional(),
  seed: integer("seed", "With a station's id, it fixes every draw. Default: 1.").optional(),
  threads: integer("threads", "Default: one a core. With Redis, 0 leaves a run to the workers.").optional(),
  title: text("The model's title.").optional(),
  credit: text("Whom to credit, such as a citation.").optional(),
  ...buildFlags,
};

type Table = Record<string, unknown>;

/** From `prior.moho=30,55` and the like. A value is TOML, but a list needs no brackets and a word no quotes. */
export function parseSettings(pairs: readonly string[]): { prior: Table; sampler: Table } {
  const lines = pairs.map((pair) => {
    const [, key, value] = /^((?:prior|sampler)(?:\.[\w-]+)+)\s*=\s*(.+)$/.exec(pair) ?? [];
    if (!key || !value) {
      throw new InputError(`--set takes prior.NAME=VALUE or sampler.NAME=VALUE, not ${JSON.stringify(pair)}`);
    }
    const isWord = /^[a-z]+$/i.test(value) && !/^(true|false)$/.test(value);
    return `${key.replaceAll("-", "_")} = ${
      isWord ? `"${value}"` : /^[^[{]*,/.test(value) ? `[${value}]` : value
    }`;
  });
  try {
    return { prior: {}, sampler: {}, ...parse(lines.join("\n")) };
  } catch (error) {
    const { line, message } = error as Error & { line: number };
    throw new InputError(`--set ${pairs[line - 1]}: ${message.split("\n", 1)[0]}`);
  }
}
