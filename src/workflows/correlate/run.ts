/** From continuous records to stacked noise correlations. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { SUBSTACK_FOLDER } from "../../formats/waveforms/sac-sub-stacks.ts";
import { InputError } from "../../errors.ts";
import { readRecordStations } from "../../formats/waveforms/record-stations.ts";
import { readResponses } from "../../formats/waveforms/responses/read-responses.ts";
import type { OnProgress } from "../../jobs/progress.ts";
import { blockWidth } from "../../observations/noise/products.ts";
import { layoutOf } from "../../observations/noise/recipe.ts";
import { DEFAULT_MAX_GAP } from "../../observations/noise/screen.ts";
import { Inventory } from "../../observations/records/epochs.ts";
import { type Counts, Tally, whyNothing } from "../../observations/tally.ts";
import { lockFolder } from "../lock-folder.ts";
import { blocksOf } from "./blocks.ts";
import { Crew, type CrewOptions } from "./crew.ts";
import { type Availability, daysOf, type Dropped, type Stack, stacksOf } from "./outcome.ts";
import { type DayPlan, type Run, runRound } from "./round.ts";
import { Sensors } from "./sensors.ts";
import { readState, type StackSettings, type State, STATE_FOLDER, writeState } from "./state.ts";
import { enrol, survey } from "./survey.ts";

export interface CorrelateOptions extends Partial<Omit<StackSettings, "hasResponses">>, CrewOptions {
  out: string;
  /** A list of stations' positions. */
  stations?: string;
  /** Files or folders. */
  responses?: string[];
  /** The largest share of a day that may be missing. */
  maxGap?: number;
  onProgress?: OnProgress;
}

export interface CorrelateResult {
  /** It is empty if nothing was left, and `counts` then says why. */
  pairs: Stack[];
  rejected: Dropped[];
  counts: Counts[];
  warnings: string[];
  availability: Availability[];
  /** The days that this run worked on. With 0, the stacks were up to date. */
  newDays: number;
}

const DAYS_A_ROUND = 32;
const MOST_SUBSTACKS = 24;

export async function correlate(records: string[], options: CorrelateOptions): Promise<CorrelateResult> {
  const { out, recipe = "bensen", band = [5, 150], maxLag = 3600, components = "all", substacks = 6 } =
    options;
  const { maxGap = DEFAULT_MAX_GAP, responses = [] } = options, { step } = layoutOf({ recipe, band, maxLag });
  if (!(maxGap >= 0 && maxGap < 1)) {
    throw new InputError(`the share of gaps must be from 0 to under 1, not ${maxGap}`);
  }
  if (!(Number.isInteger(substacks) && substacks >= 1 && substacks <= MOST_SUBSTACKS)) {
    throw new InputError(`the number of sub-stacks must be from 1 to ${MOST_SUBSTACKS}, not ${substacks}`);
  }
  const rejected: Dropped[] = [], notes: string[] = [];
  const listed = options.stations === undefined ? [] : await readRecordStations(options.stations);
  const epochs = [...listed, ...responses.length > 0 ? await readResponses(responses, rejected, notes) : []];
  const hasResponses = responses.length > 0 || epochs.some(({ response }) => response),
    warnings = new Set(notes);
  if (!hasResponses) {
    warnings.add(
      "No responses were given, so none is removed. Phases are right only if the instruments are alike, " +
        "and H/V only if a station's channels have one gain.",
    );
  }
  const { calendars, counts } = survey(records, out, step, rejected);

  const folder = join(out, STATE_FOLDER);
  using _lock = lockFolder(folder, out);
  const state = readState(folder, { recipe, band, maxLag, components, substacks, hasResponses });
  const sensors = new Sensors(new Inventory(epochs), hasResponses, warnings),
    stations = new Tally("stations");
  const present = [...calendars].flatMap(([id, calendar]) => {
    const member = enrol(state, id, calendar, sensors, warnings);
    if (!("reason" in member)) return stations.keep(), { member, calendar };
    return stations.drop(member.reason), rejected.push({ name: id, station: id, ...member }), [];
  });
  if (recipe !== "bensen" && state.stations.some(({ components }) => components === 3)) {
    warnings.add(`The ${recipe} recipe draws H/V towards 1. For ellipticity, use the default.`);
  }
  const planOf = (day: number): DayPlan =>
    new Map(
      present.filter(({ calendar }) => calendar.has(day))
        .map(({ member, calendar }) => [member.id, sensors.choose(calendar.get(day)!, day, member)]),
    );
  const due = [...new Set(present.flatMap(({ calendar }) => [...calendar.keys()]))].sort((a, b) => a - b)
    .filter((day) => state.days[day]?.fingerprint !== fingerprint(planOf(day), maxGap));

  if (due.length > 0 || !state.written || !stacksOf(state, out).every(({ file }) => existsSync(file))) {
    const blocks = blocksOf(state.stations, blockWidth(layoutOf(state.settings))),
      crew = await Crew.start(options);
    try {
      const run = { folder, state, blocks, crew, maxGap, rejected };
      await addDays(run, due, planOf, options.onProgress);
      await publish(run, out, options.onProgress);
    } finally {
      await crew.close();
    }
  }
  const days = daysOf(state), named = new Map(rejected.map((one) => [`${one.name} ${one.reason}`, one]));
  return {
    pairs: stacksOf(state, out),
    rejected: [...named.values(), ...days.rejected],
    counts: [...counts, stations.counts(), ...days.counts],
    warnings: [...warnings],
    availability: days.availability,
    newDays: due.length,
  };
}

export function whyNoStacks({ counts }: CorrelateResult): string {
  if (counts[0]!.given === 0) return "there are no files among the records";
  const reason = whyNothing(counts, (what) => what === "files" || what === "pairs" ? 1 : 2);
  return reason.includes("reason") ? reason : `${reason}, and a pair needs two stations`;
}

/** Changes when a day gains records, stations or responses, and not when its files move. */
function fingerprint(plan: DayPlan, maxGap: number): string {
  const parts = [...plan].map(([id, sensor]) => [
    id,
    "reason" in sensor
      ? sensor.reason
      : sensor.channels.map(({ extents }) => extents.map(({ length }) => length)),
  ]);
  return createHash("sha256").update(JSON.stringify([maxGap, parts])).digest("base64");
}

/** The first run's days are cut into equal runs, one for each sub-stack. Later days go round again in runs as long. */
function assignSubstacks(state: State, days: number[]): void {
  const { substacks } = state.settings;
  let rank = Object.keys(state.days).length;
  for (const day of days) {
    state.turn ??= Math.max(1, days.length / substacks);
    state.days[day] ??= { substack: 1 + Math.floor(rank++ / state.turn) % substacks, stations: {} };
  }
}

async function addDays(
  run: Omit<Run, "report">,
  due: number[],
  planOf: (day: number) => DayPlan,
  onProgress?: OnProgress,
): Promise<void> {
  const { folder, state, maxGap } = run, rounds = Math.ceil(due.length / DAYS_A_ROUND);
  assignSubstacks(state, due);
  delete state.written;
  writeState(folder, state);
  for (let round = 0; round < rounds; round++) {
    const days = due.slice(round * due.length / rounds, (round + 1) * due.length / rounds);
    const plans = new Map(days.map((day) => [day, planOf(day)]));
    await runRound({ ...run, report: (share) => onProgress?.("Correlating", round + share, rounds) }, plans);
    for (const [day, plan] of plans) state.days[day]!.fingerprint = fingerprint(plan, maxGap);
    writeState(folder, state);
  }
}

async function publish(
  { folder, state, blocks, crew }: Omit<Run, "report">,
  out: string,
  onProgress?: OnProgress,
): Promise<void> {
  const { settings } = state, written: NonNullable<State["written"]>[] = [];
  if (settings.substacks > 1) mkdirSync(join(out, SUBSTACK_FOLDER), { recursive: true });
  await crew.each("stacks", blocks.map((block) => ({ out, settings, block })), (pairs) => {
    written.push(pairs);
    onProgress?.("Writing", written.length, blocks.length);
  });
  state.written = written.flat().sort((a, b) => (a[0] === b[0] ? a[1] < b[1] : a[0] < b[0]) ? -1 : 1);
  writeState(folder, state);
}
