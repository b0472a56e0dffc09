/** Remembers what each stage of a run was given and what it made, so that one that is up to date is skipped. */
import { createHash } from "node:crypto";
import { existsSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import manifest from "../../../package.json" with { type: "json" };
import { InputError } from "../../errors.ts";
import { filesAt } from "../../formats/sources/files-at.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import type { Counts } from "../../observations/tally.ts";
import { lockFolder } from "../lock-folder.ts";

export interface Outcome {
  counts: Counts[];
  warnings: string[];
  /** Why the stage left nothing, if it did. */
  whyEmpty?: string;
  /** Of tomography. */
  method?: string;
  /** The periods whose chains disagree. */
  unconverged?: number[];
  /** Of correlation: how many days it worked on, and the files, stations and days that it left out. */
  newDays?: number;
  rejected?: Rejection[];
}

export interface StageReport extends Outcome {
  stage: string;
  /** A stage is `due` only in a dry run. */
  state: "ran" | "up to date" | "due";
  /** A file, a folder or a model. */
  output: string;
}

export interface Stage<Result extends Outcome> {
  name: string;
  output: string;
  /** Its options and the stamps of its inputs. */
  given: unknown;
  /** Changes when its output is removed or changed. */
  stamp(): unknown;
  run(before?: Result): Promise<Result>;
}

interface Entry {
  given: string;
  made: string;
  result: Outcome;
}

/** Ends a dry run, at the first stage that has work to do. */
export class Due extends Error {}

export function digest(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value ?? null)).digest("hex");
}

export class Stages implements Disposable {
  readonly reports: StageReport[] = [];
  readonly #file: string;
  readonly #entries: Record<string, Entry | undefined>;
  readonly #lock?: Deno.FsFile;

  constructor(
    readonly folder: string,
    readonly dryRun: boolean,
    readonly onStage?: (report: StageReport) => void,
  ) {
    this.#file = join(folder, "stages.json");
    // Stages replace their outputs, which must not be anyone else's files.
    if (
      existsSync(folder) && !existsSync(join(folder, "lock")) && !existsSync(this.#file) &&
      filesAt([folder]).length > 0
    ) {
      throw new InputError("holds other files. Give the run file a new or empty folder as work", {
        file: folder,
      });
    }
    if (!dryRun) this.#lock = lockFolder(folder);
    try {
      this.#entries = { ...JSON.parse(readFileSync(this.#file, "utf8")) };
    } catch {
      // Without its record, a stage is only done again.
      this.#entries = {};
    }
  }

  /** By names, sizes and times, since an archive is too large to read. It survives a move of the whole project. */
  stampOf(paths: string[]): string {
    const hash = createHash("sha256");
    for (const file of filesAt(paths)) {
      const { size, mtimeMs } = statSync(file, { throwIfNoEntry: false }) ?? {};
      hash.update(`${relative(this.folder, file)} ${size} ${mtimeMs}\n`);
    }
    return hash.digest("hex");
  }

  /** Gives the stage's result, which is plain data, from this run or from the one that made it. */
  async settle<Result extends Outcome>(stage: Stage<Result>): Promise<Result> {
    const { name, output } = stage,
      given = digest([manifest.version, stage.given]),
      made = async () => digest(await stage.stamp());
    const report = (state: StageReport["state"], outcome: Outcome): void => {
      const { counts, warnings, whyEmpty, method, rejected } = outcome,
        newDays = state === "ran" ? outcome.newDays : undefined;
      this.reports.push({
        stage: name,
        state,
        output,
        method,
        newDays,
        counts,
        rejected,
        warnings,
        whyEmpty,
      });
      this.onStage?.(this.reports.at(-1)!);
    };
    const before = this.#entries[name];
    if (before?.given === given && before.made === await made()) {
      report("up to date", before.result);
      return before.result as Result;
    }
    if (this.dryRun) {
      report("due", { counts: [], warnings: [] });
      throw new Due();
    }
    const result = await stage.run(before?.result as Result | undefined).catch((error) => {
      throw error instanceof InputError
        ? new InputError(`the stage ${name} failed: ${error.message}`)
        : error;
    });
    this.#entries[name] = { given, made: await made(), result };
    writeFileSync(`${this.#file}.part`, JSON.stringify(this.#entries));
    renameSync(`${this.#file}.part`, this.#file);
    report("ran", result);
    return result;
  }

  [Symbol.dispose](): void {
    this.#lock?.close();
  }
}
