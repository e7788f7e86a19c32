import { SEVERITY_THRESHOLDS } from './severity';

/** From few alarms to many. */
export const SENSITIVITIES = ['lowest', 'low', 'medium', 'high', 'highest'] as const;
export type Sensitivity = (typeof SENSITIVITIES)[number];

export const DEFAULT_SENSITIVITY: Sensitivity = 'medium';

/** The score at the default sensitivity that each step calls major. */
const LINES: Record<Sensitivity, number> = {
  lowest: 80,
  low: 65,
  medium: SEVERITY_THRESHOLDS.major,
  high: 35,
  highest: 20,
};

/** Moves one score to another, and stretches those on either side of it. */
function stretch(score: number, from: number, to: number): number {
  if (from === to) return score;
  return score < from ? (score * to) / from : to + ((score - from) * (100 - to)) / (100 - from);
}

/** A repeat was held back so as not to alarm twice, and no step lifts it. */
export function convertScore(score: number, from: Sensitivity, to: Sensitivity, isRepeat = false) {
  if (from === to) return score;
  const { major } = SEVERITY_THRESHOLDS;
  const lineOf = (step: Sensitivity) => (isRepeat ? Math.max(LINES[step], major) : LINES[step]);
  return stretch(stretch(score, major, lineOf(from)), lineOf(to), major);
}
