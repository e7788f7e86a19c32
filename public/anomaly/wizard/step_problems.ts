import { indicesOf } from './draft';
import type { Wizard } from './use_wizard';

export function dataProblem({ draft, fields, timeField, extentQuery, bounds }: Wizard) {
  if (indicesOf(draft).length === 0) return 'Choose a source.';
  if (fields.isError || extentQuery.isError) return 'The source cannot be read.';
  if (fields.data && !timeField) return 'The source needs a date field.';
  if (!extentQuery.data) return 'Reading the source…';
  return bounds ? undefined : 'No documents match the query in this time range.';
}

export function detectProblem({ missingChoice, analysisProblems, isEstimating, draft }: Wizard) {
  if (missingChoice) return missingChoice;
  const isUnmeasured = analysisProblems.some(({ field }) => field.endsWith('.field_name'));
  if (isUnmeasured) return 'Choose a field to measure.';
  if (isEstimating) return 'Choosing a bucket span…';
  // No span is suggested for a job with a problem, which is then the thing to tell.
  const hasProblem = analysisProblems.some(({ field }) => field.startsWith('analysis_config'));
  return draft.analysis_config.bucket_span || hasProblem ? undefined : 'Give a bucket span.';
}
