import pick from 'lodash/pick';
import type { TimeSpan } from '../../../common/anomaly/explorer';
import type { CategoryDefinition } from '../../../common/anomaly/results';
import { SECOND } from '../../../common/duration';
import { documentId } from '../../cluster/bulk';
import type { BulkOperation } from '../../cluster/bulk';
import { anyOf } from '../../cluster/query';
import { allOf } from '../../cluster/search';
import type { BucketResults, Renormalization } from '../detection';
import { renormalized } from '../detection';
import type { JobScope, Position } from '../state/job_types';
import { incidentChanges, incidentsNear, rewindIncidents, trackingFrom } from './incident_writer';
import { between, IS_INTERIM, JobDocuments, ofType } from './job_documents';
import { rescore } from './rescoring';
import { TRACKING_START } from './stored_incidents';
import type { StoredIncident, TrackingStart } from './stored_incidents';
import {
  BUCKET_DOCUMENT_TYPES,
  documentsOf,
  idOf,
  INITIAL_SCORE_FIELDS,
  isScored,
  stamped,
  writtenAtOf,
} from './stored_results';
import type { Predecessor } from './stored_results';

const PREDECESSOR_FIELDS = [
  ...['result_type', 'timestamp', 'written_at', 'is_interim', 'from'],
  ...INITIAL_SCORE_FIELDS,
];

const earliestFrom = (renormalizations: Iterable<{ from?: number }>) =>
  [...renormalizations].reduce((least, { from = Infinity }) => Math.min(least, from), Infinity);

/**
 * Makes the index hold exactly the given results for their buckets, whatever was there: interim
 * results, those of a step that was killed before its checkpoint, or those of a run being replayed.
 */
export class ResultWriter {
  private readonly results: JobDocuments;

  constructor(private readonly scope: JobScope) {
    this.results = JobDocuments.results(scope);
  }

  /** The buckets must follow each other without gaps. */
  async writeFinal(batch: BucketResults[]): Promise<void> {
    const [first, last] = [batch[0]?.bucket, batch.at(-1)?.bucket];
    if (!first || !last) return;
    const span = { from: first.timestamp, to: last.timestamp + last.bucket_span * SECOND };
    const { before, incidents, tracking } = await this.findNear(span, last.bucket_span * SECOND);
    const ofIncidents = [
      ...(await trackingFrom(this.results, first, tracking)),
      ...incidentChanges(batch, span, incidents),
    ];
    const renormalizations = batch.flatMap(({ renormalization }) => renormalization ?? []);
    // In a record or an influencer, `from` is a field of the data.
    const replaced = [...before.values()].filter((one) => one.result_type === 'renormalization');
    const from = earliestFrom([...renormalizations, ...replaced]);
    await this.results.write(this.replace(before, batch, renormalizations, ofIncidents));
    await rescore(this.results, { from, to: first.timestamp }, renormalizations);
    // Last, because a stale renormalisation is the only sign that earlier scores need redoing.
    await this.results.deleteIds(before.keys());
  }

  /** Replaces all interim results. A bucket that has a final result keeps it. */
  async writeInterim(batch: BucketResults[]): Promise<void> {
    const times = batch.map(({ bucket }) => bucket.timestamp);
    const buckets = allOf(ofType('bucket'), { terms: { timestamp: times } });
    const before = await this.find(anyOf(IS_INTERIM, buckets));
    const finalTimes = new Set<number>();
    for (const [id, { is_interim, timestamp }] of before) {
      if (!is_interim && before.delete(id)) finalTimes.add(timestamp);
    }
    const open = batch.filter(({ bucket }) => !finalTimes.has(bucket.timestamp));
    await this.results.write(this.replace(before, open, []));
    await this.results.deleteIds(before.keys());
  }

  writeCategories(categories: CategoryDefinition[]): Promise<void> {
    return this.results.write(
      categories.map((category) => ({
        id: documentId(this.scope.job.job_id, category.result_type, category.category_id),
        document: stamped(category),
      })),
    );
  }

  deleteCategoriesAfter(lastId: number): Promise<void> {
    const later = { range: { category_id: { gt: lastId } } };
    return this.results.delete(ofType('category_definition'), later);
  }

  /** Deletes the results and categories since the position, and their effect on earlier scores. */
  async deleteAfter({ closed_until: time, model_size_stats: size }: Position): Promise<void> {
    if (time !== undefined) {
      const undone = await this.find(allOf(ofType('renormalization'), between(time)));
      await rescore(this.results, { from: earliestFrom(undone.values()), to: time }, []);
    }
    await rewindIncidents(this.results, time);
    await this.results.delete(ofType(...BUCKET_DOCUMENT_TYPES), between(time));
    await this.deleteCategoriesAfter(size?.total_category_count ?? 0);
  }

  private async find(clause: object): Promise<Map<string, Predecessor>> {
    const clauses = [ofType(...BUCKET_DOCUMENT_TYPES), clause];
    const found = new Map<string, Predecessor>();
    for await (const page of this.results.scan<Predecessor>(clauses, PREDECESSOR_FIELDS)) {
      for (const { id, document } of page) found.set(id, document);
    }
    return found;
  }

  /** All that a batch may replace, in one search. */
  private async findNear(span: TimeSpan, bucketSpan: number) {
    const inSpan = allOf(ofType(...BUCKET_DOCUMENT_TYPES), between(span.from, span.to));
    const before = new Map<string, Predecessor>();
    const incidents: StoredIncident[] = [];
    let tracking: TrackingStart | undefined;
    const near = [anyOf(inSpan, incidentsNear(span, bucketSpan))];
    for await (const page of this.results.scan<Predecessor>(near)) {
      for (const { id, document } of page) {
        const type = document.result_type;
        if (BUCKET_DOCUMENT_TYPES.includes(type)) {
          before.set(id, pick(document, PREDECESSOR_FIELDS) as Predecessor);
        } else if (type === TRACKING_START) tracking = document as object as TrackingStart;
        else incidents.push(document as object as StoredIncident);
      }
    }
    return { before, incidents, tracking };
  }

  /** Takes each document that it replaces out of `before`, which leaves the stale ones. */
  private *replace(
    before: Map<string, Predecessor>,
    batch: BucketResults[],
    renormalizations: Renormalization[],
    first: BulkOperation[] = [],
  ): Generator<BulkOperation> {
    yield* first;
    for (const results of batch) {
      for (const document of documentsOf(results)) {
        const id = idOf(document);
        const writtenAt = writtenAtOf(document, before.get(id), Date.now());
        const current = isScored(document) ? renormalized(document, renormalizations) : document;
        before.delete(id);
        yield { id, document: stamped(current, writtenAt) };
      }
    }
  }
}
