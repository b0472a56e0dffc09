import process from "node:process";
import type { OpenAPIHono } from "@hono/zod-openapi";
import { html } from "hono/html";
import { basemapOrigin } from "../tiles/basemap-origin.ts";
import { revalidated } from "./revalidated.ts";
import { addViewerFilesRoute, isViewerBuilt } from "./viewer-files.ts";

/** The web map. It reads models through the public routes, so it needs no store. */
export function addHomeRoute(app: OpenAPIHono): void {
  const fallback = process.env.LITHOSCOPE_BASEMAP ?? "";
  if (fallback) basemapOrigin(fallback, "LITHOSCOPE_BASEMAP");
  app.get("/", (c) => {
    const basemap = c.req.query("basemap") ?? fallback;
    const headers = {
      "content-type": "text/html; charset=utf-8",
      "content-security-policy": policy(basemap && basemapOrigin(basemap, "basemap")),
    };
    const body = page(basemap);
    return revalidated(c.req.raw, body, () => ({ body, headers }));
  });
  addViewerFilesRoute(app);
}

/** Makes the browser refuse everything from another host, but for the basemap's images. */
function policy(basemap: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "font-src 'self'",
    "connect-src 'self'",
    `img-src 'self' data: blob: ${basemap}`.trim(),
    // OpenLayers decodes images in a worker that it makes from a string.
    "worker-src blob:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
}

// Addresses are relative, so that the page works behind a proxy that adds a path prefix.
function page(basemap: string): string {
  const waiting = isViewerBuilt()
    ? html`<p>Loading the map…</p><noscript>It needs JavaScript. <a href="v1/models">The models</a> do not.</noscript>`
    : html`<p>The map is not built. Run <code>npm run prepare</code>, then reload.</p>`;
  return String(html`
    <!DOCTYPE html>
    <html lang="en">
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta name="basemap" content="${basemap}">
      <title>Lithoscope</title>
      <link rel="icon" href="viewer/icon.svg">
      <link rel="stylesheet" href="viewer/app.css">
      <script type="module" src="viewer/app.js"></script>
      <body>
        <div class="splash"><h1>Lithoscope</h1>${waiting}</div>
      </body>
    </html>
  `).trim();
}
