let check = (): void => {};

/**
 * A place where long work may be given up, by throwing, if nobody wants it any more. A thread cannot be stopped from
 * outside while it computes. Call it only where no cache is half filled.
 */
export function checkpoint(): void {
  check();
}

/** For this thread. */
export function onCheckpoint(throwIfUnwanted: () => void): void {
  check = throwIfUnwanted;
}
