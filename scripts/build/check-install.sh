#!/usr/bin/env bash
# Installs the package outside the checkout, from its tarball and from its git URL, and uses each as a new user would.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
server=
trap '[[ -z $server ]] || kill "$server"; rm -rf "$work"' EXIT
# One data directory serves both, so that the demo is built once. Its line of JSON waits for both models.
export LITHOSCOPE_DATA=$work/data
unset LITHOSCOPE_REDIS_URL LITHOSCOPE_INBOX

check() {
  mkdir "$work/$1"
  cd "$work/$1"
  echo '{"type": "module"}' >package.json
  npm install --no-audit --no-fund --loglevel=error --prefer-offline "$2"

  mkfifo ready
  node_modules/.bin/lithoscope demo --port 0 --json --log-level error >ready &
  server=$!
  read -r line <ready
  node --input-type=module - "$line" <<'JS'
import assert from "node:assert";
const { url } = JSON.parse(process.argv[2]);
const get = async (path) => {
  const response = await fetch(new URL(path, url));
  assert.equal(response.status, 200, path);
  return response;
};
await get(/<script[^>]* src="([^"]+)"/.exec(await (await get("/")).text())[1]);
await get("/v1/models/synthetic/tiles/4/3/6.png?depth=30");
await get("/v1/models/synthetic/profile?lon=-100&lat=40&format=png");
const { mean, lower, upper } = await (await get("/v1/models/synthetic/point?lon=-100&lat=40&depth=20")).json();
assert(3 < lower && lower < mean && mean < upper && upper < 4.5);
JS
  kill "$server"
  wait "$server"
  server=

  cat >script.ts <<'TS'
import { Hono } from "hono";
import { importStations, type PointAnswer, queryPoint, readBytes, Store } from "lithoscope";
import { startService } from "lithoscope/app";

const store = Store.open("own-data", { create: true });
const table = "lon,lat,depth,vs\n5,50,0,3\n5,50,40,4\n";
await importStations(store, "mine", await readBytes(new TextEncoder().encode(table), "mine.csv"));
const answer: PointAnswer = queryPoint(store.model("mine"), { lon: 5, lat: 50, depth: 20 });
// @ts-expect-error: a query needs its place.
export const wrong = () => queryPoint(store.model("mine"), {});

const service = await startService(store, { token: "secret" });
const site = new Hono().mount("/earth", service.fetch);
const put = { method: "PUT", headers: { authorization: "Bearer secret" }, body: table.replaceAll("5,", "6,") };
const { job } = await (await site.request("/earth/v1/models/mine/stations/B", put)).json();
let state = "queued";
while (["queued", "running"].includes(state)) {
  await new Promise((resolve) => setTimeout(resolve, 100));
  ({ state } = await (await site.request(`/earth/v1/jobs/${job}`)).json());
}
await service.stop();
if (answer.mean !== 3.5 || state !== "succeeded") throw new Error(`${answer.mean}, ${state}`);
TS
  node_modules/.bin/deno run --check --quiet -A script.ts
  echo "The install from the $1 works."
}

cd "$root"
check tarball "$work/$(npm pack --loglevel=error --pack-destination "$work" | tail -n 1)"
node "$root/scripts/build/check-manual.js"
echo "The manual's examples work, in an install of $(du -sm node_modules | cut -f 1) MB."

# A repository of the files as they stand, so that this checks uncommitted work too.
mkdir "$work/repository"
(cd "$root" && git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T -) |
  tar -x -C "$work/repository"
git -C "$work/repository" init --quiet
git -C "$work/repository" add --all
git -C "$work/repository" -c user.name=check -c user.email=check@example.invalid commit --quiet -m "Check"
check git-url "git+file://$work/repository"
