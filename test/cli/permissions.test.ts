import { expect, test } from "vitest";
import { permissionFlags } from "../../bin/permissions.js";

function granted(line, env = {}) {
  const flags = permissionFlags(line.split(" "), { root: "/opt/lithoscope", cwd: "/absent", env });
  return Object.fromEntries(
    flags.filter((flag) => flag.startsWith("--allow-")).map((flag) => flag.slice(8).split("=")).map((
      [kind, list],
    ) => [kind, list ?? "any"]),
  );
}

test("the server reaches its own folders and port, and nothing else", () => {
  const { read, write, net, ...others } = granted("--data d serve --inbox=/in,box --port 81");
  expect(read).toBe("/opt/lithoscope,/opt/lithoscope/node_modules,/absent/d,/in,,box");
  expect([write, net]).toEqual(["/absent/d,/in,,box", "127.0.0.1:81"]);
  expect(Object.keys(others)).toEqual(["env", "sys"]);
});

test("a replica and a worker cannot write, and a worker reaches only Redis", () => {
  const env = { LITHOSCOPE_REDIS_URL: "redis://:secret@127.0.0.1/2" };
  expect(granted("serve --read-only")).not.toHaveProperty("write");
  expect(granted("worker", env)).not.toHaveProperty("write");
  expect(granted("worker", env).net).toBe("127.0.0.1:6379");
});

test("an import reaches the network only for an address", () => {
  expect(granted("import m serve")).not.toHaveProperty("net");
  expect(granted("import m http://127.0.0.1:1/a.csv").net).toBe("any");
  expect(granted("import m a.csv --stations=http://127.0.0.1:1/b.csv").net).toBe("any");
  expect(granted("import m a.csv --credit=see:http://127.0.0.1:1/")).not.toHaveProperty("net");
});
