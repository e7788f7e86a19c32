import type { estypes } from '@elastic/elasticsearch';
import difference from 'lodash/difference';
import isEqual from 'lodash/isEqual';
import sortBy from 'lodash/sortBy';
import uniqBy from 'lodash/uniqBy';
import type { Filter } from '../../../common/anomaly/api';
import { filterItemsSchema } from '../../../common/anomaly/requests';
import type { FilterUpdate } from '../../../common/anomaly/requests';
import { badRequest, notFound, taken } from '../../../common/errors';
import { selectByExpression } from '../../../common/id_patterns';
import { jobIdSchema, validate } from '../../../common/schema';
import { ignoreMissing } from '../../cluster/errors';
import { path } from '../../cluster/path';
import { Collection } from '../../store/collection';
import { askNative, offersMachineLearning } from './shared_lists';
import type { ListScope } from './shared_lists';

interface StoredFilter {
  filter: Filter;
  /** The cluster has the original, so a change that the cluster refuses must not be made here. */
  is_copy: boolean;
}

const describeMissing = (id: string) => `No filter with id [${id}] exists`;

const sortedSet = (items: Iterable<string>) => [...new Set(items)].sort();

const isSame = (a: Filter, b: Filter) =>
  a.description === b.description && isEqual(sortedSet(a.items), sortedSet(b.items));

function applyUpdate(filter: Filter, update: FilterUpdate): Filter {
  const { description = filter.description, add_items = [], remove_items = [] } = update;
  const items = new Set([...filter.items, ...add_items]);
  for (const item of new Set(remove_items)) {
    if (items.delete(item)) continue;
    throw badRequest(`Cannot remove item [${item}] as it is not in filter [${filter.filter_id}]`);
  }
  return { ...filter, description, items: validate(filterItemsSchema, sortedSet(items), 'filter') };
}

export class Filters {
  private readonly stored: Collection<StoredFilter>;

  constructor(private readonly scope: ListScope) {
    this.stored = new Collection(scope.store, 'anomaly_filter');
  }

  async select(expression?: string): Promise<Filter[]> {
    const { cluster } = this.scope;
    const [native, stored] = await Promise.all([
      askNative(cluster, () =>
        cluster.request<estypes.MlGetFiltersResponse>('GET', path`/_ml/filters`, {
          query: { size: 10_000 },
        }),
      ),
      this.stored.list(),
    ]);
    const filters = [...(native?.filters ?? []), ...stored.map(({ filter }) => filter)];
    return selectByExpression(sortBy(uniqBy(filters, 'filter_id'), 'filter_id'), expression, {
      namesOf: ({ filter_id }) => [filter_id],
      describeMissing,
    });
  }

  async find(id: string): Promise<Filter | undefined> {
    if (!jobIdSchema.safeParse(id).success) return undefined;
    return (await this.findNative(id)) ?? (await this.stored.get(id))?.filter;
  }

  async get(id: string): Promise<Filter> {
    const filter = await this.find(id);
    if (!filter) throw notFound(describeMissing(id));
    return filter;
  }

  async create(given: Filter): Promise<Filter> {
    const filter = { ...given, items: sortedSet(given.items) };
    const id = filter.filter_id;
    const exists = taken(`A filter with id [${id}] already exists`);
    const found = await this.findNative(id);
    if (found ? !isSame(found, filter) : await this.stored.get(id)) throw exists;
    const original = found ?? (await askNative(this.scope.cluster, () => this.putNative(filter)));
    if (!(await this.stored.create(id, { filter, is_copy: original !== undefined }))) throw exists;
    return filter;
  }

  async update(id: string, update: FilterUpdate): Promise<Filter> {
    const filter = await this.get(id);
    const { filter_id, ...body } = update;
    const removed = difference((await this.stored.get(id))?.filter.items, filter.items);
    body.remove_items &&= difference(body.remove_items, difference(removed, body.add_items ?? []));
    const original = (await this.isInCluster(id))
      ? await this.scope.cluster
          .request<estypes.MlUpdateFilterResponse>('POST', path`/_ml/filters/${id}/_update`, {
            body,
          })
          .catch(ignoreMissing)
      : undefined;
    const saved = await this.stored.upsert(id, (current = { filter, is_copy: false }) =>
      original
        ? { filter: original, is_copy: true }
        : { ...current, filter: applyUpdate(current.filter, update) },
    );
    return saved.filter;
  }

  async delete(id: string): Promise<void> {
    await this.get(id);
    if (await this.isInCluster(id)) {
      await this.scope.cluster.request('DELETE', path`/_ml/filters/${id}`).catch(ignoreMissing);
    }
    await this.stored.delete(id);
  }

  /** Gives the cluster those of these filters that so far only the store has. */
  async publish(ids: string[]): Promise<void> {
    for (const id of ids) {
      const stored = await this.stored.get(id);
      if (!stored) continue;
      if (!(await this.findNative(id))) await this.putNative(stored.filter);
      await this.stored.update(id, (now) => (now.is_copy ? now : { ...now, is_copy: true }));
    }
  }

  private async isInCluster(id: string): Promise<boolean> {
    if (!(await offersMachineLearning(this.scope.cluster))) return false;
    return Boolean((await this.stored.get(id))?.is_copy || (await this.findNative(id)));
  }

  private async findNative(id: string): Promise<Filter | undefined> {
    const { cluster } = this.scope;
    const answer = await askNative(cluster, () =>
      cluster.request<estypes.MlGetFiltersResponse>('GET', path`/_ml/filters/${id}`),
    );
    return answer?.filters[0];
  }

  private putNative({ filter_id, ...body }: Filter) {
    const target = path`/_ml/filters/${filter_id}`;
    return this.scope.cluster.request<estypes.MlPutFilterResponse>('PUT', target, { body });
  }
}
