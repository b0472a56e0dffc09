import type { Command } from "commander";
import { withStore } from "./shell/data-directory.ts";
import { addAction } from "./shell/flags.ts";
import { listen, listenFlags } from "./shell/listen.ts";
import { note } from "./shell/terminal.ts";
import { withProgress } from "./shell/progress.ts";

export function addDemoCommand(program: Command): void {
  const command = program.command("demo").description(
    "Sets up the bundled models, us and synthetic, and serves them.",
  );
  addAction(command, listenFlags, async (flags) => {
    const { installDemo } = await import("../workflows/demo/install.ts");
    await withStore(flags, { create: true }, async (store) => {
      const warnings = await withProgress((onProgress) => installDemo(store, { onProgress }));
      for (const warning of warnings) note(`warning: ${warning}`);
      await listen(store, flags);
    });
  });
}
