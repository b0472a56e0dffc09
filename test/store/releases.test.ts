import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { createApp } from "../../routes/app.ts";
import { buildModel } from "../../src/workflows/build/build.ts";
import { FORMAT } from "../../src/store/format.ts";
import { Store } from "../../src/store/store.ts";
import { scratchFolder } from "./scratch-store.ts";

// Each was written by scripts/data/write-release-fixture.ts in the release that introduced its format. Never replace one.
const folder = fileURLToPath(new URL("releases", import.meta.url));
const fixtures = readdirSync(folder);

test("the present format has a fixture", () => {
  expect(fixtures).toContain(`format-${FORMAT}.tar.gz`);
});

test.each(fixtures)("%s opens, gives the answers that it gave, and can be built on", async (name) => {
  const directory = scratchFolder();
  execFileSync("tar", ["-xzf", join(folder, name), "--no-same-owner", "-C", directory]);
  const store = Store.open(directory);
  onTestFinished(() => store.close());
  const app = createApp({ store });
  const answers = JSON.parse(readFileSync(join(directory, "answers.json"), "utf8"));
  for (const [path, answer] of Object.entries(answers)) {
    expect(await (await app.request(path)).json(), path).toMatchObject(answer);
  }
  const format = () => JSON.parse(readFileSync(join(directory, "format.json"), "utf8")).format;
  expect(`format-${format()}.tar.gz`, "reading leaves it open to its own release").toBe(name);
  for (const id of store.modelIds()) {
    const { stationCount } = store.model(id).manifest;
    expect(await buildModel(store, id)).toMatchObject({ published: true, stationCount });
  }
  for (const [path, { mean }] of Object.entries(answers).filter(([path]) => /\/(grid|parts)\//.test(path))) {
    expect(await (await app.request(path)).json(), `${path}, rebuilt`).toMatchObject({ mean });
  }
  expect(format()).toBe(FORMAT);
});
