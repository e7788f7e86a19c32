import { isJsonObject } from '../json';
import { AGGREGATION_TYPES, BUCKET_TYPES, childrenOf, typesIn } from './aggregations';
import type { Aggregations } from './aggregations';

const METADATA_FIELDS = ['_id', '_index', '_source', '_routing', '_seq_no', '_version', '_type'];

function describeBadName(name: string): string | undefined {
  const parts = name.split('.');
  if (parts.some((part) => part.trim() === '')) {
    return `field [${name}] must not be blank, start or end with a dot, or hold two dots in a row`;
  }
  if (/[[\]>]/.test(name)) return `field [${name}] must not hold [, ] or >`;
  if (parts.includes('__proto__')) return `field [${name}] must not use the name __proto__`;
  return undefined;
}

/** Why these names cannot be the fields of one object, in which a dot starts a nested one. */
export function findNameClashes(names: string[]): string[] {
  const problems = names.flatMap((name) => describeBadName(name) ?? []);
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) problems.push(`duplicate field [${name}] detected`);
    seen.add(name);
  }
  for (const name of seen) {
    for (let dot = name.indexOf('.'); dot > 0; dot = name.indexOf('.', dot + 1)) {
      const parent = name.slice(0, dot);
      if (seen.has(parent)) problems.push(`field [${parent}] cannot be both an object and a field`);
    }
  }
  return [...new Set(problems)];
}

function findAggregationProblems(name: string, aggregation: unknown): string[] {
  const [type, ...others] = isJsonObject(aggregation) ? typesIn(aggregation) : [];
  if (!isJsonObject(aggregation) || type === undefined || others.length > 0) {
    return [`aggregation [${name}] must have exactly one type, such as sum`];
  }
  if (!(AGGREGATION_TYPES as readonly string[]).includes(type)) {
    return [`Unsupported aggregation type [${type}] in [${name}]`];
  }
  if (!isJsonObject(aggregation[type])) return [`[${type}] of [${name}] must be an object`];
  const given = [aggregation.aggs, aggregation.aggregations].filter((value) => value !== undefined);
  if (given.length > 1 || !given.every(isJsonObject)) {
    return [`aggregation [${name}] must give its children as one object, [aggs] or [aggregations]`];
  }
  const children = childrenOf(aggregation);
  if (Object.keys(children).length > 0 && !BUCKET_TYPES.includes(type)) {
    return [`aggregation [${name}] of type [${type}] cannot have children`];
  }
  return findLevelProblems([], children);
}

function findLevelProblems(groupNames: string[], aggregations: Aggregations): string[] {
  return [
    ...findNameClashes([...groupNames, ...Object.keys(aggregations)]),
    ...Object.entries(aggregations).flatMap(([name, body]) => findAggregationProblems(name, body)),
  ];
}

/** What is wrong with a pivot's names and aggregations, short of asking the cluster. */
export function findPivotProblems(groupNames: string[], aggregations: Aggregations): string[] {
  const reserved = [...groupNames, ...Object.keys(aggregations)]
    .filter((name) => METADATA_FIELDS.includes(name))
    .map((name) => `field [${name}] is a metadata field, which a row cannot hold`);
  return [...reserved, ...findLevelProblems(groupNames, aggregations)];
}
