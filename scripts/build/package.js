// Compiles the package into dist/lib, because Deno runs no TypeScript inside node_modules. The folder is laid out like
// the checkout, so that every relative path in the source holds there too.
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const root = dirname(dirname(dirname(fileURLToPath(import.meta.url))));
const out = join(root, "dist", "lib");

/** npm also runs `prepare` for an install in the checkout itself, which runs from its source. */
function isOwnInstall() {
  const { npm_command: command = "", INIT_CWD: from } = process.env;
  return ["ci", "install"].includes(command) && from !== undefined && realpathSync(from) === root;
}

async function compile() {
  const { default: ts } = await import("typescript");
  const sources = ["src", "routes", "tiles"]
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true }).map((name) => join(root, folder, name))
    )
    .filter((path) => path.endsWith(".ts") && !/[\\/](viewer|kernels)[\\/]/.test(path.slice(root.length)));
  const program = ts.createProgram(sources, {
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    lib: ["lib.esnext.d.ts", "lib.dom.d.ts"],
    types: ["deno", "node"],
    typeRoots: [join(root, "node_modules", "@types")],
    strict: true,
    declaration: true,
    noCheck: true,
    rootDir: root,
    outDir: out,
  });
  const { diagnostics } = program.emit(undefined, (path, text) => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text.replace(/"(\.\.?\/[\w./-]+)\.ts"/g, '"$1.js"'));
  });
  if (diagnostics.length === 0) return;
  throw new Error(
    diagnostics.map(({ file, messageText }) =>
      `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`
    ).join("\n"),
  );
}

/**
 * Scripts call `point` in loops, and Deno loads one file much faster than its hundred modules. The errors stay
 * outside, because the program knows them by their class.
 */
async function bundlePoint() {
  const { build } = await import("esbuild");
  const file = join(out, "src", "cli", "point.js");
  await build({
    entryPoints: [file],
    outfile: file,
    allowOverwrite: true,
    bundle: true,
    format: "esm",
    packages: "external",
    external: [join(out, "src", "errors.js")],
  });
}

if (!isOwnInstall()) {
  rmSync(out, { recursive: true, force: true });
  await compile();
  const { name, version, license, type } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  writeFileSync(join(out, "package.json"), JSON.stringify({ name, version, license, type }));
  await bundlePoint();
  const built = readdirSync(join(root, "dist")).filter((name) => name !== "lib").map((name) =>
    join("dist", name)
  );
  for (const path of [...built, "data"].filter((path) => existsSync(join(root, path)))) {
    cpSync(join(root, path), join(out, path), { recursive: true });
  }
}
