import { existsSync, readFileSync, statSync } from "node:fs";
import type { OpenAPIHono } from "@hono/zod-openapi";
import { problem } from "./problem.ts";
import { revalidated } from "./revalidated.ts";

/** Written by scripts/build/viewer.js. */
const FOLDER = new URL("../dist/viewer/", import.meta.url);
const TYPES = {
  "app.js": "text/javascript; charset=utf-8",
  "app.css": "text/css; charset=utf-8",
  "icon.svg": "image/svg+xml",
  "regular.ttf": "font/ttf",
  "bold.ttf": "font/ttf",
  "world.json": "application/json",
  "states.json": "application/json",
};

export function isViewerBuilt(): boolean {
  return existsSync(new URL("app.js", FOLDER));
}

export function addViewerFilesRoute(app: OpenAPIHono): void {
  for (const [name, type] of Object.entries(TYPES)) {
    app.get(`/viewer/${name}`, (c) => {
      const file = new URL(name, FOLDER);
      const found = statSync(file, { throwIfNoEntry: false });
      if (!found) return problem(404, { detail: 'The map is not built. Run "npm run prepare".' });
      const answer = () => ({ body: readFileSync(file), headers: { "content-type": type } });
      return revalidated(c.req.raw, `${name} ${found.size} ${found.mtimeMs}`, answer);
    });
  }
}
