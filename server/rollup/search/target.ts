import type { estypes } from '@elastic/elasticsearch';
import intersection from 'lodash/intersection';
import { badRequest } from '../../../common/errors';
import { splitExpression } from '../../../common/id_patterns';
import { JOB_ID_FIELD } from '../../../common/rollup/row_fields';
import type { Cluster, QueryParams } from '../../cluster/cluster';
import { path } from '../../cluster/path';
import { search } from '../../cluster/search';
import { readCatalog } from '../../sources/rollups';
import type { StoredJob } from '../../sources/rollups';
import { fieldsNamedIn } from './fit';
import type { SearchRequest } from './request';

/** A request line has room for about four thousand bytes. */
const MAX_FIELD_LIST_LENGTH = 600;

/** The indices at the bottom of the tiers in this one. */
const listBases = ([index, jobs]: [string, StoredJob[]]) =>
  jobs.map(({ below }) => below?.at(-1)?.index ?? index);

/** To a search, a tier is one more job over the raw documents. */
const asOverRawData = (job: StoredJob): StoredJob =>
  job.origin ? { ...job, config: { ...job.config, ...job.origin } } : job;

/** The indices that a search names: one rollup index or tiers of one another, and any number of raw ones. */
export class Target {
  /** The cluster's own time for every search so far. */
  tookMs = 0;

  private constructor(
    readonly cluster: Cluster,
    private readonly expression: string,
    private readonly params: QueryParams,
    private readonly capabilities: estypes.FieldCapsResponse,
    readonly rollupIndices: string[],
    readonly jobs: StoredJob[],
  ) {}

  static async resolve(
    cluster: Cluster,
    expression: string,
    request: SearchRequest,
    params: QueryParams,
  ): Promise<Target> {
    const wanted = fieldsNamedIn(request).flatMap((field) => [field, `${field}.*`]);
    const list = [JOB_ID_FIELD, ...wanted].join();
    const fields = list.length > MAX_FIELD_LIST_LENGTH ? '*' : list;
    const fieldCaps = path`/${expression}/_field_caps`;
    const [catalog, capabilities] = await Promise.all([
      readCatalog(cluster, expression, params),
      cluster.request<estypes.FieldCapsResponse>('GET', fieldCaps, {
        query: { ...params, fields },
      }),
    ]);
    if (catalog.size > 1 && intersection(...[...catalog].map(listBases)).length === 0) {
      throw badRequest(
        `RollupSearch currently only supports searching one rollup index at a time, or tiers over the same one. Found the following rollup indices: [${[...catalog.keys()].join(', ')}]`,
      );
    }
    if (catalog.size === 0 && Object.hasOwn(capabilities.fields, JOB_ID_FIELD)) {
      throw badRequest(
        `[${expression}] has rollup rows, but no description of their jobs. Either its mapping has lost its [_meta], or you lack the [view_index_metadata] privilege on it.`,
      );
    }
    const jobs = [...catalog.values()].flat().map(asOverRawData);
    return new Target(cluster, expression, params, capabilities, [...catalog.keys()], jobs);
  }

  get names(): string[] {
    return splitExpression(this.expression);
  }

  get rawIndices(): string[] {
    return [this.capabilities.indices]
      .flat()
      .filter((index) => !this.rollupIndices.includes(index));
  }

  /** The mapped types of a raw or rolled field that the search concerns. */
  typesOf(field: string): string[] {
    const { fields } = this.capabilities;
    const types = Object.hasOwn(fields, field) ? Object.keys(fields[field] ?? {}) : [];
    return types.filter((type) => type !== 'object');
  }

  /** Searches the indices as they were named, so that aliases keep their filters. */
  async search<Aggregations>(body: object, params: QueryParams = {}) {
    const response = await search<never, Aggregations>(
      this.cluster,
      this.expression,
      { size: 0, track_total_hits: false, ...body },
      { ...this.params, ...params },
    );
    this.tookMs += response.took;
    return response;
  }
}
