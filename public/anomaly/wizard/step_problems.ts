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
  const problem = analysisProblems.find(({ field }) => field.startsWith('analysis_config'));
  if (problem)
    return problem.field.endsWith('.field_name') ? 'Choose a field to measure.' : problem.message;
  if (isEstimating) return 'Choosing a bucket span…';
  return draft.analysis_config.bucket_span ? undefined : 'Give a bucket span.';
}

export function detailsProblem({ draft, problems, takenIds }: Wizard) {
  if (!draft.job_id) return 'Give the job an ID.';
  if (takenIds.includes(draft.job_id)) return `A job called ${draft.job_id} already exists.`;
  return problems[0]?.message;
}
