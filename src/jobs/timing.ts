export const TIMING = {
  /** A local job waits for this long a pause in arrivals, */
  quietMs: 500,
  /** but no longer than this after the first. */
  maxWaitMs: 10_000,
  /** How often the store and Redis are looked at. */
  pollMs: 200,
  maxAttempts: 3,
  /** Before the second attempt. Each later wait is four times longer. */
  retryMs: 2000,
  /** How long a worker may be silent before it is taken for dead. */
  leaseMs: 15_000,
  /** How long Redis may take to answer at the start. */
  connectMs: 5000,
};

export type Timing = typeof TIMING;
