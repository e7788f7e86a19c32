import type { Sliced } from './types';

/** Does all the slices at once, for a caller that has no event loop to share. */
export function finish<Result>(work: Sliced<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
