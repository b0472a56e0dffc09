// The Deno permissions that a command line needs. None may run programs or load native code.
import { existsSync, realpathSync } from "node:fs";
import { resolve, sep } from "node:path";
import { parseArgs } from "node:util";

const TEXT = { type: "string" };
const OPTIONS = { data: TEXT, host: TEXT, port: TEXT, inbox: TEXT, "read-only": { type: "boolean" } };

/** Deno compares paths as they are written, so a folder behind a link is listed both ways. */
function spellings(path) {
  const parent = resolve(path, "..");
  if (existsSync(path)) return [path, realpathSync(path)];
  return [path, ...parent === path ? [] : spellings(parent).map((real) => real + path.slice(parent.length))];
}

function allow(kind, items) {
  const list = [...new Set(items)].map((item) => item.replaceAll(",", ",,"));
  return list.length > 0 ? [`--allow-${kind}=${list.join(",")}`] : [];
}

function redisAddress(url) {
  if (!url || !URL.canParse(url)) return [];
  const { hostname, port } = new URL(url);
  return hostname ? [`${hostname}:${port || 6379}`] : [];
}

/**
 * The server reaches only the program, its data, its inbox, its spool, its own port and Redis. A worker reaches only the
 * program and Redis. Other commands take files that the user names, and reach the network only for a URL or Redis.
 *
 * @param {string[]} args
 * @param {{root: string, cwd: string, env: Record<string, string | undefined>}} context
 * @returns {string[]}
 */
export function permissionFlags(args, { root, cwd, env }) {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, strict: false });
  const text = (name) => typeof values[name] === "string" ? values[name] : undefined;
  const redis = redisAddress(env.LITHOSCOPE_REDIS_URL);
  const common = ["--no-prompt", "--allow-env", "--allow-sys=cpus,hostname,osRelease,uid,gid"];
  // An installed package's dependencies sit beside it.
  const installedAt = root.indexOf(`${sep}node_modules${sep}`);
  const program = [
    ...spellings(installedAt < 0 ? root : resolve(root.slice(0, installedAt), "node_modules")),
    ...spellings(resolve(root, "node_modules")),
  ];

  if (positionals[0] === "worker") return [...common, ...allow("read", program), ...allow("net", redis)];
  if (positionals[0] !== "serve" && positionals[0] !== "demo") {
    const fetches = args.some((arg) => /^(--[\w-]+=)?https?:\/\//i.test(arg));
    return [...common, "--allow-read", "--allow-write", ...fetches ? ["--allow-net"] : allow("net", redis)];
  }
  const folders = [
    text("data") || env.LITHOSCOPE_DATA || "lithoscope-data",
    text("inbox") || env.LITHOSCOPE_INBOX,
  ]
    .filter(Boolean).flatMap((path) => spellings(resolve(cwd, path)));
  const host = text("host") || "127.0.0.1";
  const port = Number(text("port") ?? 8080);
  const address = host.includes(":") && !host.startsWith("[") ? `[${host}]` : host;
  // A host or port that is none gets no permission, and the command then says what is wrong with it.
  const own = !URL.canParse(`http://${address}`) || /[/@?#]/.test(address)
    ? []
    : [Number.isInteger(port) && port > 0 && port < 65536 ? `${address}:${port}` : address];
  const spool = env.LITHOSCOPE_SPOOL_FILE ? spellings(env.LITHOSCOPE_SPOOL_FILE) : [];
  return [
    ...common,
    ...allow("read", [...program, ...folders, ...spool]),
    ...allow("write", [...values["read-only"] ? [] : folders, ...spool]),
    ...allow("net", [...own, ...redis]),
  ];
}
