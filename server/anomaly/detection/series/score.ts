/** Pairs of surprise (−log10 of a probability) and score, joined by straight lines. */
const SCALE = [
  [2, 0],
  [3, 3],
  [4, 25],
  [5, 50],
  [8, 75],
  [20, 95],
  [50, 100],
] as const;

/** Maps a probability to a score from 0 to 100. A smaller probability never scores less. */
export function probabilityToScore(probability: number): number {
  if (probability >= 0.01) return 0;
  const surprise = -Math.log10(probability);
  for (let i = 1; i < SCALE.length; i++) {
    const [from, low] = SCALE[i - 1]!;
    const [to, high] = SCALE[i]!;
    if (surprise < to) return low + ((high - low) * (surprise - from)) / (to - from);
  }
  return 100;
}
