/** Words that tell one outcome from another in messages that are otherwise alike. */
const OUTCOME =
  /^(\p{L}{3,}(ed|ing)|in|out|on|off|up|down|no|not|ok|start|stop|open|close|begin|end|allow|deny|debug|info|warn|error|fatal|fail|failure|success|successful|timeout|valid|invalid|cannot|unable|lost|full)$/iu;

/** Names of things, such as paths and hosts, count least, because they vary most. */
export function weightOf(token: string): number {
  if (OUTCOME.test(token)) return 4;
  return /^[\p{L}\p{M}]+$/u.test(token) ? 2 : 1;
}

export const totalWeight = (tokens: readonly string[]) =>
  tokens.reduce((sum, token) => sum + weightOf(token), 0);

/** The heaviest list of tokens that occurs, in order, in both. `weights` holds those of `b`. */
export function commonTokens(
  a: readonly string[],
  b: readonly string[],
  weights: ReadonlyMap<string, number>,
): { tokens: string[]; weight: number } {
  const width = b.length + 1;
  const best = new Uint16Array((a.length + 1) * width);
  for (let i = a.length - 1; i >= 0; i--) {
    for (let j = b.length - 1; j >= 0; j--) {
      const here = i * width + j;
      best[here] =
        a[i] === b[j]
          ? weights.get(b[j]!)! + best[here + width + 1]!
          : Math.max(best[here + width]!, best[here + 1]!);
    }
  }
  const tokens: string[] = [];
  for (let [i, j] = [0, 0]; i < a.length && j < b.length;) {
    if (a[i] === b[j]) {
      tokens.push(a[i++]!);
      j++;
    } else if (best[(i + 1) * width + j]! >= best[i * width + j + 1]!) i++;
    else j++;
  }
  return { tokens, weight: best[0]! };
}
