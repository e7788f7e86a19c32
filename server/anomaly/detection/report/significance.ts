import {
  convertScore,
  DEFAULT_SENSITIVITY,
  type Sensitivity,
} from '../../../../common/anomaly/sensitivity';
import { SEVERITY_THRESHOLDS } from '../../../../common/anomaly/severity';
import type { Finding, Pass } from '../analysers/analyser';
import { probabilityToScore } from '../series';
import { compareText, sortSliced } from '../sliced';
import type { Sliced } from '../types';

export interface Ranked {
  finding: Finding;
  /** The finding's probability once the number of comparisons is allowed for. */
  adjusted: number;
  score: number;
}

/** Oddities that are expected this often per bucket, or more, are not listed. */
const ROUTINE_RATE = 0.4;

/**
 * In heavy-tailed data even the most extreme member is no great surprise, yet it is what a
 * population or rare detector is asked for. It is listed as a warning, which wakes nobody.
 */
function oddityScore(ratePerBucket: number): number {
  if (ratePerBucket >= ROUTINE_RATE) return 0;
  const { warning, minor } = SEVERITY_THRESHOLDS;
  return warning + (minor - warning) * (1 - (ratePerBucket / ROUTINE_RATE) ** (1 / 3));
}

export const worstFirst = (a: Omit<Ranked, 'finding'>, b: Omit<Ranked, 'finding'>) =>
  b.score - a.score || a.adjusted - b.adjusted;

/**
 * Benjamini and Hochberg's adjustment: the least likely of N values is N times less surprising than
 * it looks, the second N / 2 times, and so on. Each of the job's detectors has an equal allowance.
 * The worst finding comes first.
 */
export function* rankFindings(
  pass: Pass,
  activeDetectors: number,
  sensitivity: Sensitivity,
): Sliced<Ranked[]> {
  const scored = (finding: Finding, adjusted: number): Ranked => {
    const listed = oddityScore((finding.oddity ?? Infinity) * pass.comparisons);
    const plain = Math.max(probabilityToScore(adjusted), listed, finding.floor?.least ?? 0);
    if (pass.isFinal) finding.floor?.note(plain);
    const isRepeat = finding.details?.anomaly_score_explanation?.quietened;
    const score = convertScore(plain, DEFAULT_SENSITIVITY, sensitivity, isRepeat);
    return { finding, adjusted, score };
  };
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
    ranked.push(scored(finding, adjusted));
  }
  ranked.reverse();
  for (const finding of pass.fleetFindings) {
    ranked.push(scored(finding, finding.probability * activeDetectors));
  }
  return yield* sortSliced(ranked, worstFirst);
}
