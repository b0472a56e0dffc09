import { LRUCache } from "lru-cache";
import type { Store } from "../src/store/store.ts";
import { VERSION_HEADER } from "./cors.ts";

type Handler = (request: Request) => Response | Promise<Response>;

interface Repeat {
  /** The model as the address names it, and the version that it meant. */
  ref: string;
  version: string;
  /** Never sent itself. A clone shares its body and skips the checking of its headers. */
  response: Response;
}

const CACHE_BYTES = 32 << 20;
const ENTRY_BYTES = 2048;
/** A tile of one model. Those that name a second model, perhaps in an escaped form, depend on more than one version. */
const TILE = /^https?:\/\/[^/]+\/v1\/models\/([\w.@-]+)\/tiles\/(?!.*(?:minus|reference|%[67]))/;

/** Answers a tile that was asked for before at the very same address, without routing or building a response. */
export function withRepeats(store: Store, handler: Handler): Handler {
  const repeats = new LRUCache<string, Repeat>({ maxSize: CACHE_BYTES, sizeCalculation: () => ENTRY_BYTES });

  function isCurrent({ ref, version }: Repeat): boolean {
    try {
      return store.model(ref).version === version;
    } catch {
      // The route says what became of it.
      return false;
    }
  }

  async function remember(url: string, ref: string, first: Response): Promise<Response> {
    if (first.status !== 200) return first;
    const { headers } = first;
    const body = await first.bytes();
    const response = new Response(body, { headers });
    const repeat = { ref, version: headers.get(VERSION_HEADER)!, response };
    repeats.set(url, repeat, { size: ENTRY_BYTES + url.length + body.length });
    return response.clone();
  }

  return (request) => {
    if (request.method !== "GET") return handler(request);
    const { url } = request;
    const repeat = repeats.get(url);
    if (repeat && isCurrent(repeat)) {
      return request.headers.get("if-none-match") !== null ? handler(request) : repeat.response.clone();
    }
    const answer = handler(request);
    // Only a tile from the route's own cache comes at once. One that is asked for just once is not worth keeping twice.
    if (!(answer instanceof Response)) return answer;
    const ref = TILE.exec(url)?.[1];
    return ref ? remember(url, ref, answer) : answer;
  };
}
