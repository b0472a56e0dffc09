/**
 * Writes the data directory that every later release must open, and the answers that this release gives from it.
 * Run it once for each new format, and never again for a released one. Its stations are synthetic.
 */
import { existsSync } from "node:fs";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createApp } from "../../routes/app.ts";
import { FORMAT } from "../../src/store/format.ts";
import { Store } from "../../src/store/store.ts";
import { fillFixture, FIXTURE_QUERIES } from "./release-fixture-contents.ts";

const stem = fileURLToPath(new URL(`../../test/store/releases/format-${FORMAT}`, import.meta.url));
if (existsSync(`${stem}.tar.gz`)) throw new Error(`Format ${FORMAT} has its fixture already.`);

const folder = await mkdtemp(join(tmpdir(), "lithoscope-"));
const store = Store.open(folder, { create: true });
await fillFixture(store);
const app = createApp({ store });
const answers: Record<string, unknown> = {};
for (const path of FIXTURE_QUERIES) {
  const response = await app.request(path);
  if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
  answers[path] = await response.json();
}
store.close();
await writeFile(join(folder, "answers.json"), JSON.stringify(answers));
const args = ["-czf", `${stem}.tar.gz`, "--owner=0", "--group=0", "--numeric-owner", "-C", folder, "."];
if (!(await new Deno.Command("tar", { args }).spawn().status).success) throw new Error("tar failed.");
await rm(folder, { recursive: true });
