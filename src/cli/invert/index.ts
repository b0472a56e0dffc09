import { existsSync } from "node:fs";
import type { Command } from "commander";
import { InputError } from "../../errors.ts";
import type { RunPlan } from "../../workflows/invert/plan.ts";
import { changeSettings, DEFAULT_SETTINGS } from "../../workflows/build/settings.ts";
import { checkModelId } from "../../store/models.ts";
import { dataDirectory, withStore } from "../shell/data-directory.ts";
import { addFlags } from "../shell/flags.ts";
import { listen, listenFlags } from "../shell/listen.ts";
import { INVERT_FLAGS, parseSettings, STATION_FLAGS } from "./flags.ts";
import { note, printJson } from "../shell/terminal.ts";

interface Switches {
  rf?: string[];
  set?: string[];
  build: boolean;
  force?: boolean;
  dryRun?: boolean;
  synthetic?: boolean;
  serve?: boolean;
}

export function addInvertCommand(program: Command): void {
  const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  const command = program.command("invert")
    .description("Inverts one station's data, or a run file's stations, stores the posteriors, and builds.")
    .argument("<model>", "The model's id. A new one is created.")
    .argument("[run.toml]", "Names stations or a grid of nodes, their data or records, and priors.")
    .option(
      "--rf <value>",
      "Rows of time, radial amplitude and standard deviation, or one SAC receiver function. May be repeated.",
      repeated,
    );
  const readFlags = addFlags(command, { ...INVERT_FLAGS, host: listenFlags.host, port: listenFlags.port });
  command
    .option(
      "--set <name=value>",
      "An option, as prior.moho=30,55 or sampler.draws=500. May be repeated.",
      repeated,
    )
    .option("--force", "Invert a run's stations again, even those that are stored already.")
    .option("--dry-run", "Print each station's data and prior as JSON, and invert nothing.")
    .option("--synthetic", "Mark the model as made from synthetic data.")
    .option("--serve", "Then serve the data directory, at --host and --port.")
    .option("--no-build", "Store the posteriors without building a version.")
    .action(
      async (
        model: string,
        file: string | undefined,
        { rf = [], set = [], dryRun, synthetic, serve, ...switches }: Switches,
      ) => {
        const flags = readFlags();
        const { seed, sampler: kind, threads, method, step, pick, unconverged } = flags;
        const stray = rf.length > 0
          ? "rf"
          : Object.keys(STATION_FLAGS).find((name) => Reflect.get(flags, name) !== undefined);
        if (file !== undefined && stray) {
          throw new InputError(
            `--${stray} is for one station, and does not go with a run file`,
          );
        }
        const fewest = file !== undefined && Deno.env.get("LITHOSCOPE_REDIS_URL") ? 0 : 1;
        if (threads !== undefined && !(threads >= fewest && threads <= 1024)) {
          throw new InputError(`--threads must be from ${fewest} to 1024, not ${threads}`);
        }
        if (serve ? flags.json || dryRun : (flags.host ?? flags.port) !== undefined) {
          throw new InputError(
            "--host and --port go with --serve, which goes with neither --json nor --dry-run",
          );
        }
        checkModelId(model);
        const settings = { method, step, pick, unconverged };
        changeSettings(DEFAULT_SETTINGS, settings);
        const { prior, sampler } = parseSettings(set);
        const overrides = { seed, prior, sampler: { ...sampler, ...kind !== undefined && { kind } } };

        const { planRun } = await import("../../workflows/invert/plan.ts");
        const { planStation } = await import("./station.ts");
        const { runStages } = await import("./stages.ts");
        const { run, stages } = file === undefined
          ? {}
          : await runStages(model, file, { ...flags, dryRun, synthetic, overrides });
        if (stages?.some(({ state }) => state === "due")) return printJson({ model, stages, stations: [] });
        const planWith = (store?: Parameters<typeof planRun>[1]): Promise<RunPlan> =>
          file === undefined
            ? planStation(flags, rf, store, overrides)
            : planRun(file, store, overrides, run);
        // Refused input must not leave an empty data directory behind.
        const plan =
          await (existsSync(dataDirectory(flags))
            ? withStore(flags, { create: true }, planWith)
            : planWith());
        const { title = plan.labels.title, credit = plan.labels.credit } = flags;
        plan.labels = { ...plan.labels, title, credit, synthetic: synthetic ?? plan.labels.synthetic };
        for (const warning of plan.warnings) note(`warning: ${warning}`);
        for (const { id, error } of plan.failed) note(`warning: station ${id} is left out: ${error}`);
        if (dryRun) {
          return printJson({
            model,
            stages,
            stations: plan.problems,
            failed: plan.failed,
            warnings: plan.warnings,
          });
        }

        const { carryOut } = await import("./progress.ts");
        const { finishRun } = await import("./report.ts");
        await withStore(flags, { create: true }, async (store) => {
          const done = await carryOut(store, model, plan, {
            ...switches,
            threads,
            isRun: file !== undefined,
          });
          await finishRun(store, done, { settings, build: switches.build, json: flags.json, stages });
          if (serve) await listen(store, { host: flags.host, port: flags.port, threads });
        });
      },
    );
}
