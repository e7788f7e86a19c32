/** The lowest score of each band. */
export const SEVERITY_THRESHOLDS = { low: 0, warning: 3, minor: 25, major: 50, critical: 75 };

export type Severity = keyof typeof SEVERITY_THRESHOLDS;

/** From the mildest to the worst. */
export const SEVERITIES = Object.keys(SEVERITY_THRESHOLDS) as Severity[];

export const severityOf = (score: number): Severity =>
  SEVERITIES.filter((severity) => score >= SEVERITY_THRESHOLDS[severity]).pop() ?? 'low';
