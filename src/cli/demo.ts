import type { Command } from "commander";
import { withStore } from "./shell/data-directory.ts";
import { addFlags } from "./shell/flags.ts";
import { listen, listenFlags } from "./shell/listen.ts";
import { withProgress } from "./shell/progress.ts";

export function addDemoCommand(program: Command): void {
  const command = program.command("demo").description(
    "Sets up the bundled models, us and synthetic, and serves them.",
  );
  const readFlags = addFlags(command, listenFlags);
  command.action(async () => {
    const flags = readFlags();
    const { installDemo } = await import("../workflows/demo/install.ts");
    await withStore(flags, { create: true }, async (store) => {
      await withProgress((onProgress) => installDemo(store, { onProgress }));
      await listen(store, flags);
    });
  });
}
