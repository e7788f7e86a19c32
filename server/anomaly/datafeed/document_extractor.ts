import type { estypes } from '@elastic/elasticsearch';
import type { TimeSpan } from '../../../common/anomaly/explorer';
import { inputFieldsOf } from '../../../common/anomaly/job_config';
import type { AnalysisConfig } from '../../../common/anomaly/job_config';
import type { DatafeedConfig } from '../../../common/anomaly/datafeed_config';
import { DATE_TYPES, hasType } from '../../../common/sources';
import type { Chunk, Extractor, PageSize, TimedRow } from './extractor';
import type { Source } from './source';
import { fieldToFetch, hasDocValues } from './source_fields';
import type { SourceFields } from './source_fields';

/** A range of a few pages keeps every page full, and spares the cluster a wide sort. */
const PAGES_PER_RANGE = 3;

/** Asks for each field in the cheapest way that gives the value an aggregation would see. */
function fetchClauses(names: string[], datafeed: DatafeedConfig, fields: SourceFields) {
  const { script_fields: scripts = {}, runtime_mappings: runtimeFields = {} } = datafeed;
  const script_fields = Object.entries(scripts).filter(([name]) => names.includes(name));
  const docvalue_fields: object[] = [];
  const fetched: object[] = [];
  for (const name of names.filter((candidate) => !Object.hasOwn(scripts, candidate))) {
    const field = fields.get(name);
    const format = field && hasType(field, DATE_TYPES) ? 'epoch_millis' : undefined;
    const isColumn = hasDocValues(field) && !Object.hasOwn(runtimeFields, name);
    (isColumn ? docvalue_fields : fetched).push({ field: name, format });
  }
  if (script_fields.length + fetched.length === 0) {
    return { docvalue_fields, stored_fields: '_none_' };
  }
  return {
    docvalue_fields,
    fields: fetched,
    script_fields: Object.fromEntries(script_fields),
    _source: false,
  };
}

function valueOf({ fields = {} }: estypes.SearchHit, name: string): unknown {
  const values = Object.hasOwn(fields, name) ? (fields[name] as unknown[]) : [];
  return values.length > 1 ? values : values[0];
}

/**
 * Reads documents in order of time, a page at a time. A page is cut where the time last changes,
 * so the read position is always a plain time and no search context outlives a read.
 */
export class DocumentExtractor implements Extractor {
  readonly kind = 'documents';
  readonly grid = 1;
  readonly needsWholeIntervals = false;
  private readonly names: string[];
  private readonly clauses: object;

  constructor(analysis: AnalysisConfig, datafeed: DatafeedConfig, fields: SourceFields) {
    this.names = inputFieldsOf(analysis).map((name) => fieldToFetch(name, analysis, fields));
    this.clauses = fetchClauses(this.names, datafeed, fields);
  }

  async read(source: Source, { from, to }: TimeSpan, pageSize: PageSize): Promise<Chunk> {
    const size = pageSize(source.datafeed.scroll_size);
    const body = { ...this.clauses, size, sort: [source.byTime('asc'), '_doc'] };
    let rows = this.toRows((await source.search({ from, to }, body)).hits.hits);
    const isFull = rows.length === size;
    let until = isFull ? (rows.at(-1)?.time ?? to) : to;
    if (until <= from) {
      // More than a page of documents share this millisecond.
      until = until === from ? from + 1 : to;
      rows = [];
      for await (const hits of source.scroll({ from, to: until }, body)) {
        rows.push(...this.toRows(hits));
      }
    }
    const headroom = (PAGES_PER_RANGE * size) / rows.length;
    // A document with several times counts once, at the earliest.
    rows = rows.filter(({ time }) => time >= from && time < until);
    return { until, rows, summaries: [], headroom };
  }

  private toRows(hits: estypes.SearchHit[]): TimedRow[] {
    return hits.map((hit) => ({
      time: Number(hit.sort?.[0]),
      row: this.names.map((name) => valueOf(hit, name)),
    }));
  }
}
