import { Command } from "commander";
import { vi } from "vitest";
import { addRfCommand } from "../../../src/cli/rf/index.ts";

/** The JSON that `lithoscope rf` prints. */
export async function rf(...args) {
  const spies = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, "write").mockReturnValue(true)
  );
  try {
    const program = new Command().option("--json").exitOverride();
    addRfCommand(program);
    await program.parseAsync(["rf", ...args, "--json"], { from: "user" });
    return JSON.parse(spies[0].mock.calls[0][0]);
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}
