import type { Command } from "commander";
import { log } from "../log.ts";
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
    const { DEMO_MODEL, installDemo, installSyntheticAside, isSyntheticDue } = await import(
      "../workflows/demo/install.ts"
    );
    await withStore(flags, { create: true }, async (store) => {
      const warnings = await withProgress((onProgress) =>
        installDemo(store, { onProgress, synthetic: false })
      );
      for (const warning of warnings) note(`warning: ${warning}`);
      await listen(store, flags, async (signal) => {
        if (!isSyntheticDue(store)) return;
        log("info", "building in the background", { model: DEMO_MODEL });
        await installSyntheticAside(store, signal);
        log("info", "built", { model: DEMO_MODEL });
      });
    });
  });
}
