import { readFileSync } from "node:fs";
import type { OpenAPIHono } from "@hono/zod-openapi";
import type { Representation } from "./representation.ts";
import { revalidated } from "./revalidated.ts";

// Addresses are relative, so that the page works behind a proxy that adds a path prefix.
const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Lithoscope HTTP interface</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="docs/swagger-ui.css">
<div id="docs"></div>
<script src="docs/swagger-ui-bundle.js"></script>
<script src="docs/start.js"></script>
</html>`;

// By default Swagger UI sends the document's address to an online validator.
const START = `SwaggerUIBundle({
  url: new URL("openapi.json", location.href).href,
  dom_id: "#docs",
  validatorUrl: null,
  deepLinking: true,
  tryItOutEnabled: true,
});`;

/** Makes the browser refuse any request to another host. */
const POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:";

function swaggerFile(name: string): Uint8Array {
  return readFileSync(new URL(`../dist/viewer/${name}`, import.meta.url));
}

const FILES: Record<string, [type: string, read: () => Representation["body"]]> = {
  "/docs": ["text/html", () => PAGE],
  "/docs/start.js": ["text/javascript", () => START],
  "/docs/swagger-ui-bundle.js": ["text/javascript", () => swaggerFile("swagger-ui-bundle.js")],
  "/docs/swagger-ui.css": ["text/css", () => swaggerFile("swagger-ui.css")],
};

export function addDocsRoutes(app: OpenAPIHono): void {
  for (const [path, [type, read]] of Object.entries(FILES)) {
    const headers = { "content-type": `${type}; charset=utf-8`, "content-security-policy": POLICY };
    app.get(path, (c) => revalidated(c.req.raw, path, () => ({ body: read(), headers })));
  }
  app.get("/docs/", (c) => c.redirect("../docs"));
}
