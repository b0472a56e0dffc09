import process from "node:process";
import { exitWithLauncher } from "./shell/exit.ts";
import { run } from "./program.ts";

// A reader such as `head` may close the pipe once it has what it wants.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") console.error(`lithoscope: cannot write the output: ${error.message}`);
  process.exit(error.code === "EPIPE" ? 0 : 1);
});
// After a hang-up the terminal is gone, and a stop must still run to its end.
process.stderr.on("error", () => {});

exitWithLauncher();
process.exitCode = await run(Deno.args);
