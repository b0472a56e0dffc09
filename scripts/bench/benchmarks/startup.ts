/** The CPU time of a trivial command, launcher and Deno together, in the checkout and as an installed package. */
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { median, range, sum } from "d3-array";
import type { Benchmark } from "../benchmark.ts";

const root = fileURLToPath(new URL("../../..", import.meta.url));

/** The shell's last line gives the user and system time of its children. */
function cpuSeconds(command: string[]): number {
  const times = execFileSync("bash", ["-ec", '"$@" > /dev/null; LC_ALL=C; times', "bash", ...command]);
  const children = String(times).trim().split("\n").at(-1)!;
  return sum(children.matchAll(/(\d+)m([\d.]+)s/g), ([, minutes, seconds]) => 60 * +minutes! + +seconds!);
}

/** The package's files under a `node_modules`, with the checkout's dependencies. */
function install(folder: string): string {
  const home = join(folder, "node_modules", "lithoscope");
  execFileSync("node", [join(root, "scripts/build/package.js")]);
  for (const path of ["bin", "package.json", "dist/lib"]) {
    cpSync(join(root, path), join(home, path), { recursive: true });
  }
  symlinkSync(join(root, "node_modules"), join(home, "node_modules"));
  return home;
}

export const run: Benchmark = async (workspace) => {
  const { directory } = await workspace.synthetic();
  const point = ["point", "synthetic", "--lon", "-110", "--lat", "40", "--depth", "20", "--data", directory];
  const folder = mkdtempSync(join(tmpdir(), "lithoscope-bench-"));
  try {
    return Object.entries({ checkout: root, installed: install(folder) }).flatMap(([place, home]) =>
      [["--version"], point].map((args) => {
        const command = ["node", join(home, "bin/lithoscope.js"), ...args];
        // The first run fills Deno's caches.
        const value = median(range(10).map(() => cpuSeconds(command)).slice(1))!;
        return { name: `${args[0]}, ${place}`, value, unit: "CPU s", target: 0.3 };
      })
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
};
