// The layout of ARCHITECTURE.md. A folder imports only from those listed before it.
const BASE = ["src/(checkpoint|errors).ts", "src/(limits|log|pace).ts"];
const SCIENCE = "numerics geo forward observations posterior volume tomography inversion query analysis"
  .split(" ").map((name) => `src/${name}/`);
const DRAWING = ["tiles/", "src/figures/"];
const SERVICE = ["src/formats/", "src/store/", "src/jobs/", "src/workflows/", "routes/", "src/cli/"];
const ORDER = [...BASE, ...SCIENCE, ...DRAWING, ...SERVICE, "src/index.ts", "src/viewer/"];

const within = (paths) => `^(${paths.join("|")})`;
const forbid = (name, from, to) => ({ name, severity: "error", from, to });

export default {
  forbidden: [
    forbid("no-circles", {}, { circular: true }),
    ...ORDER.slice(0, -1).map((path, i) =>
      forbid("imports-point-down", { path: `^${path}` }, { path: within(ORDER.slice(i + 1)) })
    ),
    forbid("folder-has-no-place", { pathNot: within(ORDER) }, {}),
    forbid("viewer-uses-http", { path: "^src/viewer/" }, { path: within([...SERVICE, "src/index.ts"]) }),
    forbid("science-is-portable", { path: within(SCIENCE) }, { dependencyTypes: ["core"] }),
    forbid("methods-go-by-their-table", {
      path: "^(src|routes)/",
      pathNot: "^src/tomography/(methods.ts|.+/)",
    }, { path: "^src/tomography/.+/" }),
    forbid("methods-stand-alone", { path: "^(src/tomography/[^/]+/)" }, {
      path: "^src/tomography/.+/",
      pathNot: "^$1",
    }),
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: "node_modules", exclude: "^src/.*/kernels/" },
};
