import isEqual from 'lodash/isEqual';
import type { TimeSpan } from '../../../common/anomaly/explorer';
import type { ScoredDocument } from '../../../common/anomaly/results';
import { anyOf } from '../../cluster/query';
import type { Renormalization } from '../detection';
import { renormalized } from '../detection';
import { between, ofType } from './job_documents';
import type { JobDocuments } from './job_documents';
import { INITIAL_SCORE_FIELDS, SCORED_TYPES } from './stored_results';

const HAS_SCORE = anyOf(...INITIAL_SCORE_FIELDS.map((name) => ({ range: { [name]: { gt: 0 } } })));

function withInitialScore<Result extends ScoredDocument>(result: Result): Result {
  switch (result.result_type) {
    case 'record':
      return { ...result, record_score: result.initial_record_score };
    case 'influencer':
      return { ...result, influencer_score: result.initial_influencer_score };
    case 'bucket_influencer':
      return { ...result, anomaly_score: result.initial_anomaly_score };
    case 'bucket':
      return {
        ...result,
        anomaly_score: result.initial_anomaly_score,
        bucket_influencers: result.bucket_influencers.map(withInitialScore),
      };
  }
}

/**
 * Works out the current scores in the span afresh, from the initial ones, the renormalisations
 * stored within it and the `later` ones. Starting afresh is what undoes those that no longer hold.
 */
export async function rescore(results: JobDocuments, span: TimeSpan, later: Renormalization[]) {
  if (span.from >= span.to) return;
  const inSpan = between(span.from, span.to);
  const stored = await results.findAll<Renormalization>([ofType('renormalization'), inSpan]);
  const renormalizations = [...stored.map(({ document }) => document), ...later];
  const scored = [ofType(...SCORED_TYPES), inSpan, HAS_SCORE];
  for await (const page of results.scan<ScoredDocument>(scored)) {
    await results.write(
      page.flatMap(({ id, document }) => {
        const current = renormalized(withInitialScore(document), renormalizations);
        return isEqual(current, document) ? [] : [{ id, document: current }];
      }),
    );
  }
}
