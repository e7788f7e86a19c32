import type { Entity } from '../../../../common/anomaly/explorer';
import { CATEGORY_FIELD } from '../../../../common/anomaly/job_config';
import type { Detector } from '../../../../common/anomaly/job_config';
import { badRequest } from '../../../../common/errors';
import { hasType, KEYWORD_TYPES } from '../../../../common/sources';
import type { SourceField } from '../../../../common/sources';
import { listFields } from '../../../cluster/indices';
import { allOf, search, timeRange } from '../../../cluster/search';
import { findCategories } from './anomalies';
import { anyOf, exists, noneOf, term } from './clauses';
import type { ReadableJob } from './readable_jobs';
import type { ResultsSearch } from './results_search';

const escapeWildcard = (text: string) => text.replace(/[\\*?]/g, '\\$&');

export const containing = (field: string, text: string): object =>
  text === ''
    ? { match_all: {} }
    : { wildcard: { [field]: { value: `*${escapeWildcard(text)}*`, case_insensitive: true } } };

type Datafeed = NonNullable<ReadableJob['config']['datafeed_config']>;

/** The documents that a job's datafeed reads, searched as the caller. */
export class JobSource {
  private constructor(
    private readonly results: ResultsSearch,
    readonly job: ReadableJob,
    readonly datafeed: Datafeed,
    private readonly fields: Map<string, SourceField>,
  ) {}

  static async open(results: ResultsSearch, job: ReadableJob): Promise<JobSource> {
    const datafeed = job.config.datafeed_config;
    if (!datafeed) throw badRequest(`Job [${job.id}] has no datafeed`);
    const fields = await listFields(results.cluster, datafeed.indices, datafeed.runtime_mappings);
    return new JobSource(results, job, datafeed, fields);
  }

  get timeField(): string {
    return this.job.config.data_description.time_field;
  }

  isKeyword(name: string): boolean {
    const field = this.fields.get(this.exactName(name));
    return field !== undefined && hasType(field, KEYWORD_TYPES);
  }

  /** What an aggregation takes to read the values that the job knows by this name. */
  valuesOf(name: string): { field: string } | { script: unknown } {
    const script = this.scriptOf(name);
    if (script) return { script };
    const field = this.exactName(name);
    if (this.fields.get(field)?.aggregatable) return { field };
    throw badRequest(`The cluster cannot aggregate the field [${name}]`);
  }

  scriptOf(name: string): unknown {
    const { script_fields = {} } = this.datafeed;
    return Object.hasOwn(script_fields, name) ? script_fields[name]?.script : undefined;
  }

  /** The datafeed's query, narrowed to the entities that a query can find. */
  async queryFor(detector: Detector, entities: Entity[]) {
    const searchable = entities.filter(({ field }) => !this.scriptOf(field));
    const clauses = searchable.map((entity) =>
      entity.field === CATEGORY_FIELD ? this.inCategory(entity) : this.hasValue(detector, entity),
    );
    return allOf(this.datafeed.query, ...(await Promise.all(clauses)));
  }

  search<Aggregations>(query: object, range: { from?: number; to?: number }, body: object) {
    const { indices, runtime_mappings, indices_options = {} } = this.datafeed;
    const { ignore_unavailable, allow_no_indices, expand_wildcards } = indices_options;
    return search<Record<string, unknown>, Aggregations>(
      this.results.cluster,
      indices,
      {
        size: 0,
        runtime_mappings,
        query: allOf(query, timeRange(this.timeField, range.from, range.to)),
        ...body,
      },
      { ignore_unavailable, allow_no_indices, expand_wildcards: expand_wildcards?.toString() },
    );
  }

  /** Text is read whole by the job, as its keyword twin holds it. */
  private exactName(name: string): string {
    const twin = `${name}.keyword`;
    return !this.fields.get(name)?.aggregatable && this.fields.has(twin) ? twin : name;
  }

  private hasValue({ use_null }: Detector, { field: name, value }: Entity): object {
    const field = this.exactName(name);
    if (!this.fields.has(field)) throw badRequest(`The source has no field [${name}]`);
    if (value === '') {
      const empty = this.isKeyword(name) ? [term(field, '')] : [];
      return anyOf(...empty, ...(use_null || empty.length === 0 ? [noneOf(exists(field))] : []));
    }
    return this.fields.get(field)?.aggregatable
      ? term(field, value)
      : { match_phrase: { [field]: value } };
  }

  /** Messages with all of the category's words, which may include a few of other categories. */
  private async inCategory({ value }: Entity): Promise<object> {
    const [category] = (
      await findCategories(this.results, [[this.job.id, Number(value) || 0]])
    ).values();
    const field = this.job.config.analysis_config.categorization_field_name;
    if (!category || !field) throw badRequest(`Job [${this.job.id}] has no category [${value}]`);
    if (!this.fields.get(field)?.aggregatable) {
      return { match: { [field]: { query: category.terms, operator: 'and' } } };
    }
    const words = category.terms.split(' ').map(escapeWildcard);
    return { wildcard: { [field]: { value: `*${words.join('*')}*` } } };
  }
}
