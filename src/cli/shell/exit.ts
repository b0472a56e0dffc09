/** Once the work is done, a library's retry timer must not keep the process alive. */
export function exitSoon(): void {
  Deno.unrefTimer(setTimeout(() => Deno.exit(), 300));
}

/**
 * Leaves it to the launcher to say what a hang-up means. A launcher that is killed outright cannot pass the signal
 * on, so the process ends with it. The data directory is safe at any moment.
 */
export function exitWithLauncher(): void {
  const launcher = Number(Deno.env.get("LITHOSCOPE_LAUNCHER"));
  if (launcher !== Deno.ppid) return;
  if (Deno.build.os !== "windows") Deno.addSignalListener("SIGHUP", () => {});
  Deno.unrefTimer(setInterval(() => Deno.ppid !== launcher && Deno.exit(1), 250));
}
