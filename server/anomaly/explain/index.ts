import { describeTerms } from '../../../common/anomaly/explanation';
import type { Cause, Explanation } from '../../../common/anomaly/explanation';
import { badRequest } from '../../../common/errors';
import { hasCause } from '../../cluster/errors';
import { findSeries } from '../results/reader/readable_jobs';
import type { ResultsSearch } from '../results/reader/results_search';
import { JobSource } from '../results/reader/source_query';
import { chooseComparison, CLEAR } from './baselines';
import type { Subject } from './baselines';
import { findCandidates } from './candidates';
import { findCauses } from './causes';
import type { Found } from './causes';
import { chartCauses } from './charts';
import type { Comparison } from './comparison';
import { figureOf } from './effects';
import { findFields, findScripted, findTraits } from './fields';
import { quantityOf } from './quantity';
import { entitiesIn } from './request';
import type { ExplainRequest } from './request';
import { contrastOf } from './tally';
import { Judge } from './verdicts';

export { explainRequestSchema } from './request';

const orNull = (value: number) => (Number.isNaN(value) ? null : value);

function figuresOf({ arithmetic, scale }: Comparison, { actual, usual }: Found['part']) {
  return {
    usual: orNull(figureOf(arithmetic, usual, scale)),
    actual: orNull(figureOf(arithmetic, actual)),
  };
}

function toCause(comparison: Comparison, { part, ...found }: Found, chart: Cause['chart']): Cause {
  const whole = contrastOf(comparison.whole[0]);
  const documents = {
    usual: part.usual.docs * comparison.scale,
    actual: part.actual.docs,
    usual_share: part.usual.docs / (whole.usual.docs || 1),
    actual_share: part.actual.docs / (whole.actual.docs || 1),
  };
  return { ...found, ...figuresOf(comparison, part), documents, chart };
}

/** Why there is nothing to look into, if that is so. */
function whyNot(comparison: Comparison, judge: Judge): string | undefined {
  const { actual, usual } = contrastOf(comparison.whole[0]);
  if (actual.docs === 0) {
    return usual.docs === 0
      ? 'The source holds no documents of this series, then or before.'
      : 'Nothing stands out: the series has no documents at all in this time.';
  }
  if (usual.docs === 0) return 'There are no other documents to compare these with.';
  return judge.change !== 0 ? undefined : AS_USUAL;
}

const AS_USUAL =
  'Nothing stands out: any change is within what a burst or a few extreme documents can make.';

function summarise([best, ...others]: Cause[], judge: Judge): string {
  if (!best) {
    return judge.clarity < CLEAR
      ? AS_USUAL
      : 'Nothing stands out: no value of any field has clearly more than its usual part in the change.';
  }
  const lead = `${describeTerms(best.terms)} explains ${Math.round(100 * best.share)}% of the change`;
  if (others.length === 0) return `${lead}.`;
  return `${lead}, and there ${others.length === 1 ? 'is 1 more cause' : `are ${others.length} more causes`}.`;
}

async function investigate(
  subject: Subject,
  comparison: Comparison,
  judge: Judge,
  without: string[] = [],
) {
  const { job, detector } = subject;
  const { fields, examined, mapped } = await findFields(subject, comparison, without);
  const candidates = await findCandidates(comparison, fields);
  const member = comparison.basis === 'peers' && detector.over_field_name;
  const names = [...new Set(candidates.flatMap(({ terms }) => terms.map(({ field }) => field)))];
  const traits =
    member && names.length > 0 && job.canFilterBy(member) && job.fields.has(member)
      ? await findTraits(comparison.usual, job.valuesOf(member), names)
      : [];
  const found = await findCauses(comparison, judge, candidates, traits);
  const drawn = found.length > 0 ? await chartCauses(subject, comparison, found) : undefined;
  const causes = found.map((one, i) => toCause(comparison, one, drawn?.charts[i] ?? []));
  return {
    causes,
    summary: summarise(causes, judge),
    fields_examined: examined,
    chart_interval: drawn?.interval,
    notices: [
      examined < mapped && `Only ${examined} of the source’s ${mapped} fields were examined.`,
      without.length > 0 &&
        `A script failed, so no runtime field was examined: ${without.join(', ')}.`,
    ],
  };
}

/** The field values that explain a series' change, found in its source as the caller. */
export async function explainChange(
  results: ResultsSearch,
  jobId: string,
  request: ExplainRequest,
): Promise<Explanation> {
  const key = { job_id: jobId, detector_index: request.detector_index, entities: [] };
  const { job: readable, detector } = findSeries(results.jobs, key);
  const entities = entitiesIn(request, detector);
  const job = await JobSource.open(results, readable);
  const lost = entities.find(({ field }) => !job.canFilterBy(field));
  if (lost) {
    throw badRequest(
      `The documents of this series cannot be singled out: [${lost.field}] is not a field of the source, so no query can filter by it`,
    );
  }
  const span = { from: request.start, to: request.end };
  const subject = { job, detector, entities, span, quantity: quantityOf(job, detector) };
  const comparison = await chooseComparison(subject);
  const { label: measure, notice: substitution } = comparison?.quantity ?? subject.quantity;
  const nothing = { causes: [], measure, usual: null, actual: null, fields_examined: 0 };
  if (!comparison) {
    return {
      ...nothing,
      summary: 'The source holds no earlier documents to compare with.',
      notices: [],
    };
  }
  const judge = new Judge(comparison);
  const reason = whyNot(comparison, judge);
  const { notices, ...findings } = reason
    ? { summary: reason, notices: [] }
    : await investigate(subject, comparison, judge).catch(async (error: unknown) => {
        // The job may never read the field whose script fails.
        if (!hasCause(error, 'script_exception')) throw error;
        return investigate(subject, comparison, judge, await findScripted(subject));
      });
  return {
    ...nothing,
    ...findings,
    ...figuresOf(comparison, contrastOf(comparison.whole[0])),
    baseline: { basis: comparison.basis, spans: comparison.usual.spans },
    notices: [substitution, ...notices].filter((text) => typeof text === 'string'),
  };
}
