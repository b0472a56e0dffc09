import { cors } from "hono/cors";

export const VERSION_HEADER = "model-version";

/** On every answer to a read. Routes add them themselves: any middleware takes Hono off its synchronous path. */
export const READ_HEADERS = {
  "access-control-allow-origin": "*",
  "access-control-expose-headers":
    "ETag, Model-Version, Accept-Ranges, Content-Range, Content-Disposition, Retry-After",
  "x-content-type-options": "nosniff",
};

/** POST is here because long queries use it. Methods that write are left out on purpose. */
export const preflight = cors({ origin: "*", allowMethods: ["GET", "HEAD", "POST"], maxAge: 86_400 });
