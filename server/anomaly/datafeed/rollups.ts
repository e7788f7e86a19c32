import isEqual from 'lodash/isEqual';
import sortBy from 'lodash/sortBy';
import type { TimeSpan } from '../../../common/anomaly/explorer';
import { floorTo } from '../../../common/anomaly/explorer_grid';
import { hasCounters } from '../../../common/anomaly/analysis_config';
import { FUNCTIONS } from '../../../common/anomaly/functions';
import { inputFieldsOf, splitFieldsOf } from '../../../common/anomaly/job_config';
import type { AnalysisConfig, JobConfig } from '../../../common/anomaly/job_config';
import type { Statistic } from '../../../common/anomaly/measures';
import { toZone } from '../../../common/date_interval';
import { DAY, parseDuration } from '../../../common/duration';
import { badRequest, hasStatus, messageOf } from '../../../common/errors';
import { patternMatches } from '../../../common/id_patterns';
import { intervalOf, timeFieldOf } from '../../../common/rollup/job_config';
import type { RollupShape } from '../../../common/rollup/job_config';
import { JOB_ID_FIELD, jobColumns, rowField } from '../../../common/rollup/row_fields';
import { allOf } from '../../cluster/search';
import { localPart } from '../../sources';
import type { SourceFields } from '../../sources';
import { originOf, readCatalog } from '../../sources/rollups';
import type { StoredJob } from '../../sources/rollups';
import { valueOf } from './fetching';
import type { Fetching } from './fetching';
import { hasClause, toRowQuery } from './rollup_query';
import { Source } from './source';
import { DOC_COUNT } from './source_fields';

const SUMMARY_NAMES = { count: 'value_count', sum: 'sum', min: 'min', max: 'max' } as const;

/** The length of its rows, if they all have one and each lies within one of the job's buckets. */
function requireInterval(config: RollupShape, { bucket_span }: AnalysisConfig): number {
  const { millis, unit, text } = intervalOf(config);
  if ((unit && millis > DAY) || parseDuration(bucket_span) % millis !== 0) {
    throw badRequest(`its interval of ${text} does not divide the bucket span of ${bucket_span}`);
  }
  const { time_zone: zone = 'UTC' } = config.groups.date_histogram;
  const offsets = [0, 182].map((days) => toZone(zone).offset(Date.now() - days * DAY) * 60_000);
  if (offsets.some((offset) => offset % millis !== 0)) {
    throw badRequest(`its rows of ${text} in the zone [${zone}] straddle the job's buckets`);
  }
  return millis;
}

/** The column of each part of a field's summary that the job's detectors need. */
function requireColumns(config: RollupShape, analysis: AnalysisConfig) {
  if (analysis.categorization_field_name) throw badRequest('it keeps no messages to categorize');
  if (hasCounters(analysis)) {
    throw badRequest(`it cannot give the rates of [${analysis.counters?.fields.join(', ')}]`);
  }
  const weight = analysis.summary_count_field_name ?? DOC_COUNT;
  if (weight !== DOC_COUNT) throw badRequest(`it does not weigh documents by [${weight}]`);
  const summed = new Map<string, Map<string, string>>();
  for (const detector of analysis.detectors) {
    const { function: name, field_name: field } = detector;
    const { statistics, measure } = FUNCTIONS[name];
    if (!statistics) throw badRequest(`[${name}] needs single documents`);
    const groups = [
      ...splitFieldsOf(detector),
      ...(statistics.length === 0 && field ? [field] : []),
    ];
    const lost = groups.find((group) => !config.groups.terms?.fields.includes(group));
    if (lost) throw badRequest(`[${lost}] is not among its terms`);
    if (statistics.length === 0 || !field) continue;
    const parts = summed.get(field) ?? new Map<string, string>();
    summed.set(field, parts);
    for (const statistic of statistics as Statistic[]) {
      const part = SUMMARY_NAMES[statistic];
      const column = jobColumns(config).find(
        (one) => one.field === field && one.summary.name === part,
      );
      // Only a mean needs to know how many values there were.
      const isNeeded = statistic !== 'count' || measure === 'mean' || measure === 'metric';
      if (column) parts.set(part, column.name);
      else if (isNeeded)
        throw badRequest(`it keeps no [${measure.replace('mean', 'avg')}] of [${field}]`);
    }
  }
  return summed;
}

/** A rollup whose rows give a job just what the documents behind them would. */
export class Rollup {
  readonly interval: number;
  readonly fetching: Fetching;
  private readonly countField: string;

  /** Throws a 400 that says what the rollup lacks. */
  constructor(
    readonly stored: StoredJob,
    { analysis_config: analysis }: JobConfig,
    source: Source,
  ) {
    const { config } = stored;
    this.interval = requireInterval(config, analysis);
    this.countField = rowField.count(timeFieldOf(config));
    this.fetching = this.fetchingOf(analysis);
    this.rowsIn(source);
  }

  /** Its rows that stand for the source's documents. */
  rowsIn({ cluster, datafeed, timeField }: Source): Source {
    const { index, config } = this.stored;
    const own = [{ term: { [JOB_ID_FIELD]: config.id } }, { term: { _index: index } }];
    const query = allOf(...own, toRowQuery(datafeed.query, config, originOf(this.stored).query));
    const rows = { ...datafeed, query, runtime_mappings: undefined };
    return new Source(cluster, rows, rowField.timestamp(timeField));
  }

  /** The part of a span in which no row reaches beyond its end. */
  wholeRowsIn({ from, to }: TimeSpan): TimeSpan {
    return { from, to: floorTo(to, this.interval) };
  }

  countByBucket(source: Source, span: TimeSpan, bucketSpan: number) {
    const weight = { sum: { field: this.countField } };
    return this.rowsIn(source).countByBucket(this.wholeRowsIn(span), bucketSpan, weight);
  }

  private fetchingOf(analysis: AnalysisConfig): Fetching {
    const { config } = this.stored;
    const summed = requireColumns(config, analysis);
    const names = inputFieldsOf(analysis);
    const columnOf = (name: string) =>
      name === DOC_COUNT ? this.countField : rowField.group(name, 'terms');
    const columns = names.flatMap((name) => [...(summed.get(name)?.values() ?? [columnOf(name)])]);
    return {
      clauses: {
        docvalue_fields: [...new Set([this.countField, ...columns])],
        stored_fields: '_none_',
      },
      toRow: (hit, time) => {
        const documents = Number(valueOf(hit, this.countField));
        const row = names.map((name) => {
          const parts = [...(summed.get(name) ?? [])].map(([part, at]) => [part, valueOf(hit, at)]);
          if (parts.length === 0) return valueOf(hit, columnOf(name));
          const summary = { value_count: documents, ...Object.fromEntries(parts) };
          const isEmpty = !summary.value_count || parts.some(([, value]) => value === undefined);
          return isEmpty ? undefined : summary;
        });
        return { time, row, documents };
      },
    };
  }
}

export interface Rollups {
  /** The coarsest first. */
  usable: Rollup[];
  /** Why each rollup index that has none of those cannot be read. */
  unusable: Array<{ index: string; reason: string }>;
}

/** Rollups of other documents than the datafeed's own would join unlike series. */
function requireSameOrigin(rollup: Rollup, all: StoredJob[], source: Source, fields: SourceFields) {
  const origin = originOf(rollup.stored);
  const { indices, query } = source.datafeed;
  const hasRaw = fields.has(source.timeField);
  if (hasRaw && origin.query && !hasClause(query, origin.query)) {
    throw badRequest("it holds only what its own query selects, and the datafeed's is another");
  }
  const isOwn = ({ index_pattern: pattern }: typeof origin) =>
    [...indices, ...fields.indices].some((name) => patternMatches(pattern, name));
  const isRival = (other: typeof origin) =>
    (other.index_pattern !== origin.index_pattern ||
      (!hasRaw && !isEqual(other.query, origin.query))) &&
    (isOwn(other) ? !isOwn(origin) || !hasRaw : !isOwn(origin));
  const rival = all.find((other) => isRival(originOf(other)));
  if (rival) {
    throw badRequest(
      `it sums up other documents than [${rival.config.id}]: add the raw indices that are meant`,
    );
  }
}

/** The rollups among a datafeed's indices that are over the job's own time field. */
export async function findRollups(job: JobConfig, source: Source, fields: SourceFields) {
  const { cluster, datafeed, timeField, indicesOptions } = source;
  const found: Rollups = { usable: [], unusable: [] };
  const local = localPart(datafeed.indices);
  if (!local || !fields.has(rowField.timestamp(timeField))) return found;
  const stored = await readCatalog(cluster, local, indicesOptions).then(
    (catalog) => [...catalog.values()].flat(),
    (error: unknown) => {
      if (!hasStatus(error, 403)) throw error;
      const reason = 'Reading a rollup takes the [view_index_metadata] privilege on the indices';
      found.unusable.push({ index: '', reason });
      return [];
    },
  );
  const attempt = (one: StoredJob, make: () => Rollup): Rollup[] => {
    try {
      return [make()];
    } catch (error) {
      if (!hasStatus(error, 400)) throw error;
      const reason = `The rollup [${one.config.id}] in [${one.index}] cannot feed this job: ${messageOf(error)}`;
      found.unusable.push({ index: one.index, reason });
      return [];
    }
  };
  const fitting = stored
    .filter(({ config }) => timeFieldOf(config) === timeField)
    .flatMap((one) => attempt(one, () => new Rollup(one, job, source)));
  const rivals = fitting.map((rollup) => rollup.stored);
  const usable = fitting.flatMap((rollup) =>
    attempt(rollup.stored, () => (requireSameOrigin(rollup, rivals, source, fields), rollup)),
  );
  return {
    usable: sortBy(usable, ({ interval }) => -interval),
    unusable: found.unusable.filter(
      ({ index }) => !usable.some((one) => one.stored.index === index),
    ),
  };
}
