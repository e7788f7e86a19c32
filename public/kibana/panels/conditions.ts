import castArray from 'lodash/castArray';
import type { Filter } from '../../../common/dashboard/saved_items';
import { messageOf } from '../../../common/errors';
import type { Conditions } from '../../dashboard';

/** What the result routes take in one request, less room for a panel's own. */
const MAX_VALUES = 90;

/** A query or a filter of the dashboard. */
export interface Clause {
  /** Names it if it cannot be applied. */
  text: string;
  /** Elasticsearch's DSL. Throws on bad syntax. */
  toQuery(): unknown;
  /** Written in the query bar, where a value may stand for a network of addresses. */
  isTyped?: boolean;
}

type Node = Record<string, unknown>;

/** What must all hold. A part that is no list of values is its description, or else null. */
type Parts = Array<Filter[] | string | null>;

const BOUNDS = { gte: '≥', gt: '>', lte: '≤', lt: '<' };

const isNode = (value: unknown): value is Node => typeof value === 'object' && value !== null;
const isScalar = (value: unknown) => ['string', 'number', 'boolean'].includes(typeof value);
const isList = (part: Parts[number] | undefined) => Array.isArray(part);
const listOf = (clauses: unknown): unknown[] => castArray(clauses ?? []);

function onlyEntryOf(node: unknown): [string, unknown] | [] {
  const [entry, ...more] = isNode(node) ? Object.entries(node) : [];
  return entry && more.length === 0 ? entry : [];
}

/** `{ field: value }`, or the long form with no option that would loosen the match. */
function valuesOf(body: unknown): Parts {
  const [field, given] = onlyEntryOf(body);
  const [option = '', inner] = Array.isArray(given) ? [] : onlyEntryOf(given);
  const values = castArray(['query', 'value'].includes(option) ? inner : given);
  if (!field || field.includes('*') || values.length === 0 || !values.every(isScalar))
    return [null];
  return [values.map((value) => ({ field, value: String(value) }))];
}

/** The commonest conditions that are no list of values, in words. */
export function describeLeaf(query: unknown): string | null {
  const [type, body] = onlyEntryOf(query);
  if (!isNode(body)) return null;
  if (type === 'exists') return `${body.field} exists`;
  if (type === 'multi_match') return String(body.query);
  if (type === 'query_string' && body.fields) return `${body.fields}: ${body.query}`;
  const [field, limits] = onlyEntryOf(body);
  if (type !== 'range' || !isNode(limits)) return null;
  const said = Object.entries(BOUNDS).filter(([bound]) => limits[bound] != null);
  return `${field} ${said.map(([bound, sign]) => `${sign} ${limits[bound]}`).join(' and ')}`;
}

const LUCENE_TERM = /^([\w.@][\w.@-]*):(?:"([^"\\]*)"|([\w.@][\w.@-]*))$/;

/** The cluster parses Lucene. Only `field:value`, and several joined by AND, are read here. */
function luceneParts(text: string): Parts {
  if (['', '*'].includes(text.trim())) return [];
  const terms = text.trim().split(/\s+AND\s+/);
  const matches = terms.map((term) => LUCENE_TERM.exec(term.replace(/^NOT\s+/, '')));
  return matches.every((match) => match && match[1] !== '_exists_')
    ? (matches as RegExpExecArray[]).map(([, field = '', quoted, plain = ''], at) => [
        { field, value: quoted ?? plain, ...(/^NOT\s/.test(terms[at] ?? '') && { exclude: true }) },
      ])
    : [null];
}

/** Only values of one field can be alternatives. */
function anyOf(alternatives: Parts[]): Parts {
  if (alternatives.length === 1) return alternatives.flat();
  const lists = alternatives.map(([list, ...more]) =>
    more.length === 0 && isList(list) ? list : null,
  );
  const values = lists.flatMap((list) => list ?? []);
  const isOneField = values.every(({ field, exclude }) => field === values[0]?.field && !exclude);
  return [lists.every(Boolean) && isOneField ? values : null];
}

function noneOf(query: unknown): Parts {
  const [type, body] = onlyEntryOf(query);
  const { should, minimum_should_match: least = 1, ...rest } = isNode(body) ? body : ({} as Node);
  const hasOnlyAlternatives = Object.values(rest).every((more) => listOf(more).length === 0);
  if (type === 'bool' && listOf(should).length > 0 && Number(least) === 1 && hasOnlyAlternatives)
    return listOf(should).flatMap(noneOf);
  const [list, ...more] = partsOf(query);
  if (!list || more.length > 0) return [null];
  if (!isList(list)) return [`NOT ${list}`];
  if (list.every(({ exclude }) => !exclude))
    return [list.map((one) => ({ ...one, exclude: true }))];
  return anyOf(list.map(({ field, value }) => [[{ field, value }]]));
}

function boolParts(bool: Node): Parts {
  const required = [...listOf(bool.must), ...listOf(bool.filter)];
  const should = listOf(bool.should);
  const least = String(bool.minimum_should_match ?? (required.length > 0 ? 0 : 1));
  const chosen = () => (least === '1' ? anyOf(should.map(partsOf)) : [null]);
  // With nothing else required, one alternative must hold whatever the minimum says.
  const isOptional = should.length === 0 || (least === '0' && required.length > 0);
  return [
    ...required.flatMap(partsOf),
    ...(isOptional ? [] : chosen()),
    ...listOf(bool.must_not).flatMap(noneOf),
  ];
}

function partsOf(query: unknown): Parts {
  const [type = '', body] = onlyEntryOf(query);
  if (!isNode(body)) return [null];
  if (type === 'match_all') return [];
  if (type === 'bool') return boolParts(body);
  if (type === 'query_string' && !body.fields) return luceneParts(String(body.query));
  return ['match', 'match_phrase', 'term', 'terms'].includes(type)
    ? valuesOf(body)
    : [describeLeaf(query)];
}

const NETWORK = /^(\d+(\.\d+){3}|[\da-f]*:[\da-f:.]+)\/\d+$/i;

/** Results hold addresses as text, so a network would match none and pass for "no anomalies". */
const unlessNetwork = (part: Parts[number]) =>
  isList(part) && part.some(({ value }) => NETWORK.test(value)) ? null : part;

/** Splits a dashboard's query and filters into what panels can apply, and what they must name. */
export function conditionsOf(clauses: Clause[]): Conditions {
  const lists: Filter[][] = [];
  const others = new Set<string>();
  for (const { text, toQuery, isTyped } of clauses) {
    try {
      const parts = partsOf(toQuery()).map((part) => (isTyped ? unlessNetwork(part) : part));
      const known = parts.filter(isList);
      if ([...lists, ...known].flat().length > MAX_VALUES) {
        others.add(`${text} (more than ${MAX_VALUES} values)`);
        continue;
      }
      lists.push(...known);
      for (const part of parts) {
        if (!isList(part)) others.add(known.length === 0 ? text : (part ?? `part of ${text}`));
      }
    } catch (error) {
      others.add(`${text} (${messageOf(error).split('\n')[0]})`);
    }
  }
  return { lists, others: [...others] };
}
