/** Once the work is done, a library's retry timer must not keep the process alive. */
export function exitSoon(): void {
  Deno.unrefTimer(setTimeout(() => Deno.exit(), 300));
}

/** A launcher that is killed outright cannot pass the signal on. The data directory is safe at any moment. */
export function exitWithLauncher(): void {
  const launcher = Number(Deno.env.get("LITHOSCOPE_LAUNCHER"));
  if (launcher === Deno.ppid) Deno.unrefTimer(setInterval(() => Deno.ppid !== launcher && Deno.exit(1), 250));
}
