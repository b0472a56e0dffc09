import { HTTPException } from "hono/http-exception";

interface Flight<T> {
  result: Promise<T>;
  waiting: number;
  aborter?: AbortController;
}

/** Lets equal requests share one computation, which is aborted when the last of them has left. */
export class Flights<T> {
  readonly #flights = new Map<string, Flight<T>>();

  /** A request with no `signal` stays to the end. */
  join(key: string, start: (signal?: AbortSignal) => Promise<T>, signal?: AbortSignal): Promise<T> {
    if (signal?.aborted) return Promise.reject(clientLeft());
    const flight = this.#flights.get(key) ?? this.#start(key, start, signal && new AbortController());
    flight.waiting++;
    if (!signal) return flight.result;
    return new Promise<T>((resolve, reject) => {
      const leave = (): void => {
        const reason = clientLeft();
        reject(reason);
        if (--flight.waiting > 0) return;
        this.#forget(key, flight);
        flight.aborter?.abort(reason);
      };
      signal.addEventListener("abort", leave);
      const settle = <V>(how: (value: V) => void) => (value: V): void => {
        signal.removeEventListener("abort", leave);
        how(value);
      };
      flight.result.then(settle(resolve), settle(reject));
    });
  }

  #start(key: string, start: (signal?: AbortSignal) => Promise<T>, aborter?: AbortController): Flight<T> {
    const flight = { result: start(aborter?.signal), waiting: 0, aborter };
    const forget = (): void => this.#forget(key, flight);
    this.#flights.set(key, flight);
    flight.result.then(forget, forget);
    return flight;
  }

  #forget(key: string, flight: Flight<T>): void {
    if (this.#flights.get(key) === flight) this.#flights.delete(key);
  }
}

/** Nobody receives it. The status is nginx's, for the log and the metrics. */
function clientLeft(): HTTPException {
  return new HTTPException(499 as HTTPException["status"], { message: "The client left before the answer." });
}
