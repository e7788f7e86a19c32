// A surprise is −ln of a probability, so that tiny probabilities can be added and compared.

/** The surprise at which scores begin. */
export const QUIET_SURPRISE = -Math.log(1e-2);
/** The surprise that scores 25. */
export const MINOR_SURPRISE = -Math.log(1e-4);
/** The surprise that scores 50. */
export const MAJOR_SURPRISE = -Math.log(1e-5);
/** Keeps probabilities above zero. */
export const MOST_SURPRISE = -Math.log(1e-300);

/** Pairs of surprise and score, joined by straight lines. */
const SCALE = [
  [QUIET_SURPRISE, 0],
  [-Math.log(1e-3), 3],
  [-Math.log(1e-4), 25],
  [MAJOR_SURPRISE, 50],
  [-Math.log(1e-8), 75],
  [-Math.log(1e-20), 95],
  [-Math.log(1e-50), 100],
] as const;

/** Maps a probability to a score from 0 to 100. A smaller probability never scores less. */
export function probabilityToScore(probability: number): number {
  return probability >= 0.01 ? 0 : surpriseToScore(-Math.log(probability));
}

function surpriseToScore(surprise: number): number {
  for (let i = 1; i < SCALE.length; i++) {
    const [from, low] = SCALE[i - 1]!;
    const [to, high] = SCALE[i]!;
    if (surprise < to) return low + ((high - low) * (surprise - from)) / (to - from);
  }
  return 100;
}

/**
 * The surprise of a normal variable `z` deviations from its mean, either way. It comes from a
 * bound on Mills' ratio, which is within 6% and does not underflow as a tail probability would.
 */
export function normalSurprise(z: number): number {
  return z <= 0 ? 0 : (z * z) / 2 + Math.log(0.5 + Math.sqrt(0.25 + (Math.PI / 2) * z * z));
}
