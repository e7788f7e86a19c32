import type { Finding, Pass } from '../analysers/analyser';
import { compareText, sortSliced } from '../sliced';
import type { Sliced } from '../types';

export interface Ranked {
  finding: Finding;
  /** The finding's probability once the number of comparisons is allowed for. */
  adjusted: number;
}

/**
 * Benjamini and Hochberg's adjustment: the least likely of N values is N times less surprising than
 * it looks, the second N / 2 times, and so on. Each of the job's detectors has an equal allowance.
 * The least likely finding comes first.
 */
export function* rankFindings(pass: Pass, activeDetectors: number): Sliced<Ranked[]> {
  const findings = yield* sortSliced(
    pass.findings,
    (a, b) => a.probability - b.probability || compareText(a.key, b.key),
  );
  const comparisons = pass.comparisons * activeDetectors;
  const ranked: Ranked[] = [];
  let adjusted = 1;
  for (let rank = findings.length; rank > 0; rank--) {
    const finding = findings[rank - 1]!;
    adjusted = Math.min(adjusted, finding.probability * Math.max(comparisons / rank, 1));
    ranked.push({ finding, adjusted });
  }
  return ranked.reverse();
}
