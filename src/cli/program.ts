import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { describeFailure } from "./shell/failure.ts";
import { note } from "./shell/terminal.ts";

type Source = [module: string, adder: string];

/**
 * In the order of `--help`. A command's code is loaded only when it is needed. Deno reads every file that a literal
 * `import()` could reach, so the paths are data.
 */
const COMMANDS: Record<string, Source> = {
  demo: ["./demo.ts", "addDemoCommand"],
  serve: ["./serve.ts", "addServeCommand"],
  import: ["./import.ts", "addImportCommand"],
  build: ["./build.ts", "addBuildCommand"],
  validate: ["./validate.ts", "addValidateCommand"],
  models: ["./models.ts", "addModelsCommand"],
  point: ["./point.ts", "addPointCommand"],
  profile: ["./profile.ts", "addProfileCommand"],
  transect: ["./transect.ts", "addTransectCommand"],
  slice: ["./slice.ts", "addSliceCommand"],
  export: ["./export.ts", "addExportCommand"],
  contours: ["./contours.ts", "addContoursCommand"],
  tiles: ["./static-tiles.ts", "addStaticTilesCommand"],
  forward: ["./forward.ts", "addForwardCommand"],
  invert: ["./invert/index.ts", "addInvertCommand"],
  correlate: ["./correlate.ts", "addCorrelateCommand"],
  rf: ["./rf/index.ts", "addRfCommand"],
  "synthetic-noise": ["./synthetic-noise.ts", "addSyntheticNoiseCommand"],
  dispersion: ["./dispersion.ts", "addDispersionCommand"],
  ellipticity: ["./ellipticity.ts", "addEllipticityCommand"],
  tomography: ["./tomography/index.ts", "addTomographyCommand"],
  assess: ["./assess/index.ts", "addAssessCommand"],
  cluster: ["./cluster.ts", "addClusterCommand"],
  composition: ["./composition.ts", "addCompositionCommand"],
  spectrum: ["./spectrum.ts", "addSpectrumCommand"],
  regions: ["./regions.ts", "addRegionsCommand"],
  versions: ["./versions.ts", "addVersionsCommand"],
  diff: ["./diff.ts", "addDiffCommand"],
  rollback: ["./rollback.ts", "addRollbackCommand"],
  pin: ["./pin.ts", "addPinCommand"],
  prune: ["./prune.ts", "addPruneCommand"],
  remove: ["./remove.ts", "addRemoveCommand"],
  backup: ["./backup.ts", "addBackupCommand"],
  jobs: ["./jobs.ts", "addJobsCommand"],
  worker: ["./worker.ts", "addWorkerCommand"],
};

function withGlobalFlags(program: Command): Command {
  return program
    .option("--data <dir>", "The data directory. Default: $LITHOSCOPE_DATA, else ./lithoscope-data.")
    .option("--json", "Print one JSON document on standard output.");
}

/** Help, and the suggestion for a misspelt name, need every command. */
function neededBy(args: string[]): Source[] {
  const scout = withGlobalFlags(new Command()).option("-V, --version").exitOverride()
    .configureOutput({ writeErr() {} });
  try {
    const [name = ""] = scout.parseOptions(args).operands;
    if (scout.opts().version) return [];
    return Object.hasOwn(COMMANDS, name) ? [COMMANDS[name]!] : Object.values(COMMANDS);
  } catch {
    // The program itself will say what is wrong with its flags.
    return [];
  }
}

/** Runs one command line, and returns its exit status. */
export async function run(args: string[]): Promise<number> {
  const program = new Command("lithoscope")
    .description("Station posteriors of the crust and upper mantle as a 3-D model with credible intervals.")
    .version(manifest.version);
  withGlobalFlags(program)
    .configureHelp({ showGlobalOptions: true })
    .exitOverride();
  const adders = neededBy(args).map(async ([module, adder]) => (await import(module))[adder]);
  for (const add of await Promise.all(adders)) add(program);
  try {
    await program.parseAsync(args, { from: "user" });
    return 0;
  } catch (error) {
    // Commander has printed its own message.
    if (error instanceof CommanderError) return error.exitCode;
    note(`error: ${describeFailure(error)}`);
    return 1;
  }
}
