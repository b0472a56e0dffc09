// Runs the examples of docs/library.md against the package installed in the current folder. Those in JavaScript run on
// Node, on Deno with no permissions and on Chromium's main thread, and must print what their comments say.
import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { buildSync } from "esbuild";
import { chromium } from "playwright-core";

const manual = readFileSync("node_modules/lithoscope/docs/library.md", "utf8");
const examples = [...manual.matchAll(/^```([jt]s)\n([^]*?)^```/gm)];
assert(examples.length > 0);
const run = (program, ...args) =>
  execFileSync(program, args, { encoding: "utf8", env: { ...process.env, NO_COLOR: "1" } }).trim();
const deno = (...args) => run("node_modules/.bin/deno", "run", "--quiet", "--no-prompt", ...args);
writeFileSync("stations.csv", "lon,lat,depth,vs\n-110,40,0,3\n-110,40,40,4\n");
const browser = await chromium.launch({ executablePath: run("sh", "-c", "command -v chromium") });
try {
  for (const [, language, code] of examples) {
    if (language === "ts") {
      writeFileSync("example.ts", `${code.replace("port: 8000", "port: 0")}Deno.exit();`);
      deno("--check", "-A", "example.ts");
      continue;
    }
    const expected = [...code.matchAll(/^console\.log.*; \/\/ (.*)/gm)].map(([, line]) => line).join("\n");
    writeFileSync("example.js", code);
    assert.equal(run(process.execPath, "example.js"), expected);
    assert.equal(deno("example.js"), expected);
    const [{ text }] = buildSync({ entryPoints: ["example.js"], bundle: true, write: false }).outputFiles;
    const logged = `const lines = []; console.log = (...all) => lines.push(all.map(String).join(" "));`;
    assert.equal(await (await browser.newPage()).evaluate(`${logged}${text};lines.join("\\n")`), expected);
  }
} finally {
  await browser.close();
}
