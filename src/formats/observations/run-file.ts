/** The TOML file that names a run's stations, their data and their priors. docs/invert.md describes it. */
import { parse, TomlError } from "smol-toml";
import { z } from "zod";
import { InputError } from "../../errors.ts";
import { WAVES } from "../../observations/dispersion/settings.ts";
import { RECIPES } from "../../observations/noise/recipe.ts";
import { AMPLITUDES } from "../../observations/rf-convention.ts";
import { ERRORS } from "../../observations/rf/stack.ts";
import { DISPERSION_KINDS } from "../../observations/station-data.ts";
import { METHODS } from "../../tomography/methods.ts";
import { MAP_FORMATS } from "./map-file.ts";
import { CONVENTION_NAMES } from "../waveforms/sac-conventions.ts";

const positive = z.number().positive();
const path = z.string().min(1);
const table = z.record(z.string(), z.unknown());
const lon = z.number().min(-180).max(360);
const lat = z.number().min(-90).max(90);
const span = z.tuple([z.number(), z.number()]).refine(([a, b]) => a <= b, "expected [lowest, highest]");

/** Spelt as the flags are, or as the JSON is. */
function kind<const K extends string>(kinds: readonly K[]): z.ZodType<K> {
  return z.preprocess(
    (name) => typeof name === "string" ? name.replace(/[-_](.)/g, (_, letter) => letter.toUpperCase()) : name,
    z.enum(kinds),
  );
}

/** The forms of a `[[data]]` table, by the key that tells them apart. Each has its loader in jobs/invert-sources.ts. */
const SOURCES = {
  files: z.strictObject({
    files: path,
    kind: kind([...DISPERSION_KINDS, "rf"]),
    columns: z.union([z.array(z.int().positive()).min(2).max(3), z.string().min(1)]).optional(),
    error_floor: positive.optional(),
    scale: z.enum(["ratio", "log10"]).optional(),
    ray_parameter: z.union([z.number(), z.string()]).optional(),
    gaussian: positive.optional(),
    amplitude: z.enum(AMPLITUDES).optional(),
    required: z.boolean().default(false),
  }),
  surf96: z.strictObject({
    surf96: path,
    error_floor: positive.optional(),
    required: z.boolean().default(false),
  }),
  model: z.strictObject({
    model: z.string().min(1),
    kind: kind(["rayleighPhase", "lovePhase"]),
    periods: span.optional(),
    error_floor: positive.optional(),
    error_floor_percent: positive.max(50).optional(),
    required: z.boolean().default(false),
  }),
  sac: z.strictObject({
    sac: path,
    kind: z.literal("rf").optional(),
    convention: z.enum(CONVENTION_NAMES).optional(),
    amplitude: z.enum(AMPLITUDES).optional(),
    gaussian: positive.optional(),
    ray_parameter: z.union([z.number(), z.string()]).optional(),
    min_fit: z.number().min(0).max(100).optional(),
    window: span.optional(),
    errors: z.enum(ERRORS).optional(),
    resonance: z.boolean().optional(),
    bins: z.int().min(1).max(8).optional(),
    error_floor: positive.optional(),
    required: z.boolean().default(false),
  }).refine(({ bins, errors }) => !(bins && errors), "bins have bootstrap errors, so give bins or errors"),
  hk: z.strictObject({
    hk: path,
    columns: z.string().min(1).optional(),
    vp: z.number().min(3).max(8.5).optional(),
    hold_out_percent: z.number().min(0).max(100).optional(),
    ray_parameter: z.union([z.number(), z.string()]).optional(),
    required: z.boolean().default(false),
  }),
  maps: z.strictObject({
    maps: path,
    format: z.string().toLowerCase().pipe(z.enum(MAP_FORMATS)),
    kind: kind(DISPERSION_KINDS),
    periods: span.optional(),
    only_periods: z.array(positive).min(1).optional(),
    error_floor: positive.optional(),
    error_floor_percent: positive.max(50).optional(),
    error_floor_anomaly_percent: positive.max(100).optional(),
    smoothing_km: z.number().min(0).max(1000).optional(),
    required: z.boolean().default(false),
  }).refine(
    (source) => source.error_floor ?? source.error_floor_percent,
    "maps give no errors, so state error_floor in km/s or error_floor_percent",
  ),
};

/** It belongs to the whole array, and so is no station's source. */
const Gravity = z.strictObject({
  kind: z.literal("gravity"),
  file: path,
  columns: z.string().min(1).optional(),
  error_mgal: z.number().min(0.01),
  height_km: z.number().min(0).max(500).default(0),
  filter_cells: z.int().min(2).max(20).default(4),
  margin_cells: z.int().min(0).max(20).default(4),
});

export type Sources = { [Form in keyof typeof SOURCES]: z.output<typeof SOURCES[Form]> };
export type Source = { [Form in keyof Sources]: { form: Form; table: Sources[Form] } }[keyof Sources];

const LocalRange = z.strictObject({
  model: z.string().optional(),
  around: z.number().min(0).optional(),
  plus_minus: z.number().min(0).default(0),
  percent: z.number().min(0).default(0),
  within: span.optional(),
}).refine(
  ({ model, around }) => (model === undefined) !== (around === undefined),
  "give either model or around",
)
  .refine(
    ({ plus_minus, percent }) => plus_minus + percent > 0,
    "give a width, as plus_minus in km or as percent",
  );

/** The range of a surface, about a number or about another model's value at each station. */
export type LocalRange = z.output<typeof LocalRange>;

const Station = z.strictObject({
  id: z.string().min(1),
  lon,
  lat,
  elevation: z.number().min(-12000).max(9000).optional(),
  prior: table.optional(),
});

const paths = z.union([path.transform((one) => [one]), z.array(path).min(1)]);
const periods = z.array(positive.max(500)).min(1).max(500);

/** The stages before the inversion. Keys are their commands' flags. docs/records-to-model.md describes them. */
const STAGES = {
  work: path.optional(),
  correlate: z.strictObject({
    records: paths,
    stations: path.optional(),
    responses: paths.optional(),
    band: span.optional(),
    max_lag: positive.optional(),
    recipe: z.enum(RECIPES).optional(),
    components: z.enum(["all", "z"]).optional(),
    substacks: z.int().positive().optional(),
    max_gap: z.number().min(0).lt(1).optional(),
  }).optional(),
  dispersion: z.strictObject({
    correlations: paths.optional(),
    waves: z.array(z.enum(WAVES)).min(1).optional(),
    periods: periods.optional(),
    velocities: span.optional(),
    min_snr: z.number().min(0).optional(),
    min_wavelengths: z.number().min(0).optional(),
    alpha: positive.optional(),
    filter_bias: z.enum(["keep", "remove"]).optional(),
    phase_shift: z.number().optional(),
    reference: z.tuple([positive, positive]).optional(),
  }).optional(),
  ellipticity: z.strictObject({
    use: z.boolean().optional(),
    periods: periods.optional(),
    velocities: span.optional(),
    min_snr: z.number().min(0).optional(),
    min_pairs: z.int().positive().optional(),
    error_floor: positive.optional(),
  }).optional(),
  tomography: z.strictObject({
    method: z.enum(Object.keys(METHODS)).optional(),
    step: positive.max(10).optional(),
    steps: z.int().min(1000).optional(),
    chains: z.int().min(2).max(32).optional(),
    smoothing: positive.optional(),
    isotropic: z.boolean().optional(),
    error_floor_percent: positive.max(50).optional(),
  }).optional(),
};

const Run = z.strictObject({
  ...STAGES,
  title: z.string().optional(),
  credit: z.string().optional(),
  caveats: z.array(z.string()).optional(),
  synthetic: z.boolean().optional(),
  seed: z.int().min(0).default(1),
  stations: z.unknown().optional(),
  clip: path.optional(),
  grid: z.strictObject({
    spacing_km: positive,
    bounds: z.tuple([lon, lat, lon, lat]).refine(
      ([, south, , north]) => south <= north,
      "expected west, south, east, north",
    )
      .optional(),
    clip: path.default("data"),
  }).refine(({ bounds, clip }) => bounds || clip !== "data", "give bounds, or an outline as clip").optional(),
  data: z.array(table, "expected one or more [[data]] tables").default([]),
  prior: table.default({}),
  sampler: table.default({}),
});

export interface RunFile extends Omit<z.output<typeof Run>, "data" | "stations"> {
  /** A list, or the path of one. */
  stations?: string | z.output<typeof Station>[];
  data: Source[];
  /** `index` is its place among the `[[data]]` tables. */
  gravity?: z.output<typeof Gravity> & { index: number };
}

export function startsFromWaveforms(
  { correlate, dispersion }: Pick<RunFile, "correlate" | "dispersion">,
): boolean {
  return (correlate ?? dispersion?.correlations) !== undefined;
}

export function readRunFile(text: string, file: string): RunFile {
  const run = checked(Run, parseToml(text, file), file, []);
  const hasStages = startsFromWaveforms(run);
  if (run.correlate && run.dispersion?.correlations) {
    throw new InputError("give either [correlate] or dispersion.correlations", { file });
  }
  const stray = Object.keys(STAGES).find((name) => name in run);
  if (stray && !hasStages) {
    throw new InputError(`${stray} needs the records of [correlate], or dispersion.correlations`, { file });
  }
  if (run.data.length === 0 && !hasStages) {
    throw new InputError("data: expected one or more [[data]] tables, or [correlate]", { file });
  }
  if (run.stations === undefined ? !run.grid && !hasStages : run.grid) {
    throw new InputError("give either stations or a [grid]", { file });
  }
  if (run.clip && run.grid) throw new InputError("a grid's clip belongs in [grid]", { file });
  const stations = run.stations === undefined || typeof run.stations === "string"
    ? run.stations
    : checked(z.array(Station).min(1), run.stations, file, ["stations"]);
  const index = run.data.findIndex(({ kind }) => kind === "gravity");
  const gravity = index < 0
    ? undefined
    : { ...checked(Gravity, run.data[index], file, ["data", index]), index };
  if (gravity && run.data.length === 1 && !hasStages) {
    throw new InputError("gravity needs seismic data beside it", { file });
  }
  const data = run.data.flatMap((entry, i) => {
    if (i === index) return [];
    if (entry.kind === "gravity") {
      throw new InputError(`data[${i + 1}]: only one table may be gravity`, { file });
    }
    const forms = Object.keys(SOURCES) as (keyof Sources)[];
    const form = forms.find((key) => key in entry);
    if (!form) throw new InputError(`data[${i + 1}] needs one of ${forms.join(", ")}`, { file });
    return { form, table: checked<unknown>(SOURCES[form], entry, file, ["data", i]) } as Source;
  });
  return { ...run, stations, data, ...gravity && { gravity } };
}

/** Undefined for a plain number or range, which is the same everywhere. */
export function localRange(given: unknown, name: string, file: string): LocalRange | undefined {
  return typeof given === "object" && !Array.isArray(given)
    ? checked(LocalRange, given, file, ["prior", name])
    : undefined;
}

function parseToml(text: string, file: string): unknown {
  try {
    return parse(text.replace(/\r\n?/g, "\n"));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new InputError(error.message.split("\n", 1)[0]!, { file, line: error.line });
  }
}

function checked<T>(schema: z.ZodType<T>, value: unknown, file: string, within: PropertyKey[]): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const faults = result.error.issues.slice(0, 5).map(({ path, message }) => {
    const key = [...within, ...path].map((part) =>
      typeof part === "number" ? `[${part + 1}]` : `.${String(part)}`
    );
    return [key.join("").slice(1), message].filter(Boolean).join(": ");
  });
  throw new InputError(faults.join("; "), { file });
}
