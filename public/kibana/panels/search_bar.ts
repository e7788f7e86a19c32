import { buildEsQuery } from '@kbn/es-query';
import type { Filter as KibanaFilter, Query } from '@kbn/es-query';
import groupBy from 'lodash/groupBy';
import type { Filter } from '../../../common/dashboard/saved_items';
import type { Kibana } from '../dependencies';
import { describeLeaf } from './conditions';
import type { Clause } from './conditions';

/** Much as its pill reads. A control's filter has no pill, and says less about itself. */
function describeFilter({ meta, query = {} }: KibanaFilter): string {
  if (meta.alias) return meta.alias;
  const [phrase] = Object.entries(query.match_phrase ?? {});
  function describe() {
    if (meta.type === 'combined' && Array.isArray(meta.params))
      return `(${meta.params.map(describeFilter).join(` ${meta.relation} `)})`;
    if (meta.type === 'phrases') return `${meta.key} is one of a list`;
    if (phrase && typeof phrase[1] !== 'object') return phrase.join(' is ');
    return describeLeaf(query) ?? JSON.stringify(query);
  }
  return `${meta.negate ? 'NOT ' : ''}${describe()}`;
}

/** Kibana itself turns KQL and every kind of filter into DSL. */
export function clausesOf(query: Query | undefined, filters: KibanaFilter[] = []): Clause[] {
  const clauses = filters
    .filter(({ meta }) => !meta.disabled)
    .map((filter) => ({
      text: describeFilter(filter),
      toQuery: (): unknown => buildEsQuery(undefined, [], [filter]),
    }));
  if (!query || query.query === '') return clauses;
  const given = query.query ?? query.esql;
  const text = typeof given === 'string' ? given : JSON.stringify(given);
  // ES|QL has no DSL.
  const toQuery = () => (query.query === undefined ? null : buildEsQuery(undefined, [query], []));
  return [{ text, toQuery, isTyped: true }, ...clauses];
}

const matching = (field: string, value: string) => ({ match_phrase: { [field]: value } });

/** Adds a pill for each field, as Kibana's own charts do. */
export function addFilters({ plugins }: Kibana, clicked: Filter[]): void {
  const pills = Object.values(groupBy(clicked, ({ field }) => `:${field}`)).flatMap(
    ([first, ...more]): KibanaFilter[] => {
      if (!first) return [];
      const { field, value, exclude = false } = first;
      const meta = { key: field, negate: exclude, disabled: false };
      if (more.length === 0) return [{ meta, query: matching(field, value) }];
      const params = [first, ...more].map((one) => one.value);
      const bool = { should: params.map((one) => matching(field, one)), minimum_should_match: 1 };
      return [{ meta: { ...meta, type: 'phrases', params }, query: { bool } }];
    },
  );
  plugins.data.query.filterManager.addFilters(pills);
}
