import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { addAssessCommand } from "./assess/index.ts";
import { addBackupCommand } from "./backup.ts";
import { addBuildCommand } from "./build.ts";
import { addClusterCommand } from "./cluster.ts";
import { addCompositionCommand } from "./composition.ts";
import { addContoursCommand } from "./contours.ts";
import { addDemoCommand } from "./demo.ts";
import { addDiffCommand } from "./diff.ts";
import { addExportCommand } from "./export.ts";
import { describeFailure } from "./shell/failure.ts";
import { addForwardCommand } from "./forward.ts";
import { addImportCommand } from "./import.ts";
import { addInvertCommand } from "./invert/index.ts";
import { addJobsCommand } from "./jobs.ts";
import { addModelsCommand } from "./models.ts";
import { addPinCommand } from "./pin.ts";
import { addPointCommand } from "./point.ts";
import { addProfileCommand } from "./profile.ts";
import { addPruneCommand } from "./prune.ts";
import { addRegionsCommand } from "./regions.ts";
import { addRemoveCommand } from "./remove.ts";
import { addRfCommand } from "./rf/index.ts";
import { addRollbackCommand } from "./rollback.ts";
import { addServeCommand } from "./serve.ts";
import { addSliceCommand } from "./slice.ts";
import { addStaticTilesCommand } from "./static-tiles.ts";
import { note } from "./shell/terminal.ts";
import { addTomographyCommand } from "./tomography/index.ts";
import { addTransectCommand } from "./transect.ts";
import { addValidateCommand } from "./validate.ts";
import { addVersionsCommand } from "./versions.ts";
import { addWorkerCommand } from "./worker.ts";

/** Runs one command line, and returns its exit status. */
export async function run(args: string[]): Promise<number> {
  const program = new Command("lithoscope")
    .description("Station posteriors of the crust and upper mantle as a 3-D model with credible intervals.")
    .version(manifest.version)
    .option("--data <dir>", "The data directory. Default: $LITHOSCOPE_DATA, else ./lithoscope-data.")
    .option("--json", "Print one JSON document on standard output.")
    .configureHelp({ showGlobalOptions: true })
    .exitOverride();
  addDemoCommand(program);
  addServeCommand(program);
  addImportCommand(program);
  addBuildCommand(program);
  addValidateCommand(program);
  addModelsCommand(program);
  addPointCommand(program);
  addProfileCommand(program);
  addTransectCommand(program);
  addSliceCommand(program);
  addExportCommand(program);
  addContoursCommand(program);
  addStaticTilesCommand(program);
  addForwardCommand(program);
  addInvertCommand(program);
  addRfCommand(program);
  addTomographyCommand(program);
  addAssessCommand(program);
  addClusterCommand(program);
  addCompositionCommand(program);
  addRegionsCommand(program);
  addVersionsCommand(program);
  addDiffCommand(program);
  addRollbackCommand(program);
  addPinCommand(program);
  addPruneCommand(program);
  addRemoveCommand(program);
  addBackupCommand(program);
  addJobsCommand(program);
  addWorkerCommand(program);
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
