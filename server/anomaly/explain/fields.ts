import chunk from 'lodash/chunk';
import sortBy from 'lodash/sortBy';
import { isJsonObject } from '../../../common/json';
import { hasType, KEYWORD_TYPES, NUMERIC_TYPES } from '../../../common/sources';
import type { SourceField } from '../../../common/sources';
import { anyOf } from '../../cluster/query';
import { hasConflict, readStorage } from '../../sources';
import type { Buckets, Metric } from '../results/reader/results_search';
import type { Subject } from './baselines';
import { narrowed, searchSide } from './comparison';
import type { Comparison, Side } from './comparison';
import { sampleOf } from './sampling';
import type { Sample } from './sampling';
import { contrastOf } from './tally';

/** Which fields may hold a cause. */

const MOST_PROBED = 1000;
export const MOST_FIELDS = 150;
const FIELDS_PER_PROBE = 250;
const PROBED_DOCUMENTS = 600;
/** A field that shows more values than this in the probe is wide. */
const NARROW = 100;

const NAMING_TYPES = [...KEYWORD_TYPES, 'ip', 'boolean', 'version'];

export interface Field {
  name: string;
  isNumber: boolean;
  /** It has too many values to list them all. */
  isWide: boolean;
}

export type Values<Inner = unknown> = Buckets<
  string | number | bigint,
  Inner & { key_as_string?: string }
> & { sum_other_doc_count: number };

/** Influencers first, then names before numbers: of fields that say the same, the first is named. */
function mappedFields({ job, detector, entities }: Subject, { quantity, basis }: Comparison) {
  const { influencers, categorization_field_name: messages } = job.job.config.analysis_config;
  const measured = quantity.values && 'field' in quantity.values ? quantity.values.field : '';
  const fixed = [measured, detector.field_name, ...entities.map(({ field }) => field)];
  // That a rare category has unusual messages is no news.
  if (basis === 'peers') fixed.push(messages);
  const nameOf = ({ name }: SourceField) => job.fields.textBehind(name)?.name ?? name;
  const isUsable = (field: SourceField) =>
    field.aggregatable &&
    !field.metric &&
    !hasConflict(field) &&
    (hasType(field, NAMING_TYPES) || hasType(field, NUMERIC_TYPES)) &&
    !fixed.includes(field.name) &&
    !fixed.includes(nameOf(field));
  return sortBy([...job.fields.values()].filter(isUsable), [
    (field) => !influencers.includes(nameOf(field)) && !influencers.includes(field.name),
    (field) => hasType(field, NUMERIC_TYPES),
    'name',
  ]);
}

async function probe(side: Side, sample: Sample | undefined, fields: SourceField[]) {
  const few = narrowed(side, sample && anyOf(...Object.values(sample)));
  const found: Array<Values | undefined> = [];
  for (const some of chunk(fields, FIELDS_PER_PROBE)) {
    // A map spares the cluster numbering every value of a field of ids.
    const aggs = some.map(({ name }, i) => [
      `f${i}`,
      { terms: { field: name, size: NARROW, execution_hint: 'map' } },
    ]);
    const { aggregations } = await searchSide<Record<string, Values>>(few, {
      aggs: Object.fromEntries(aggs),
    });
    found.push(...some.map((_, i) => aggregations?.[`f${i}`]));
  }
  return found;
}

/** A look at a few hundred documents drops the fields that are empty, unique or measurements. */
export async function findFields(subject: Subject, comparison: Comparison, without: string[]) {
  const mapped = mappedFields(subject, comparison).filter(({ name }) => !without.includes(name));
  const probed = mapped.slice(0, MOST_PROBED);
  const { actual, usual } = contrastOf(comparison.whole[0]);
  const sides = await Promise.all([
    probe(comparison.actual, sampleOf(comparison.quantity, actual, PROBED_DOCUMENTS), probed),
    probe(comparison.usual, sampleOf(comparison.quantity, usual, PROBED_DOCUMENTS), probed),
  ]);
  const fields = probed.flatMap((field, i): Field[] => {
    const seen = sides.flatMap((side) => side[i] ?? []);
    const values = seen.flatMap(({ buckets }) => buckets);
    const isNumber = hasType(field, NUMERIC_TYPES);
    const isWide = seen.some(({ sum_other_doc_count }) => sum_other_doc_count > 0);
    const repeats = values.some(({ doc_count }) => doc_count > 1);
    const isMeasurement = isNumber && values.some(({ key }) => !Number.isInteger(Number(key)));
    return repeats && !(isMeasurement && isWide) ? [{ name: field.name, isNumber, isWide }] : [];
  });
  return {
    fields: fields.slice(0, MOST_FIELDS),
    examined: probed.length - Math.max(fields.length - MOST_FIELDS, 0),
    mapped: mapped.length,
  };
}

/** The runtime fields of the datafeed and, if the caller may see them, of the mappings. */
export async function findScripted({ job: { documents, fields } }: Subject): Promise<string[]> {
  const { cluster, datafeed, indicesOptions } = documents;
  const indices = (await readStorage(cluster, datafeed.indices, indicesOptions)) ?? [];
  const mapped = indices.flatMap(({ mappings: { runtime, derived } }) =>
    [runtime, derived].filter(isJsonObject).flatMap(Object.keys),
  );
  return [...fields.values()]
    .filter(
      ({ name, runtime }) => runtime ?? mapped.some((one) => `${name}.`.startsWith(`${one}.`)),
    )
    .map(({ name }) => name);
}

const MEMBERS_ASKED = 20;

/** The fields in which each member of a population has one value: they say who, and not what. */
export async function findTraits(peers: Side, member: object, names: string[]): Promise<string[]> {
  const aggs = names.map((field, i) => [
    `f${i}`,
    { cardinality: { field, precision_threshold: 10 } },
  ]);
  const terms = { ...member, size: MEMBERS_ASKED, min_doc_count: 3, collect_mode: 'breadth_first' };
  const { aggregations } = await searchSide<{ members: Values<Record<`f${number}`, Metric>> }>(
    peers,
    { aggs: { members: { terms, aggs: Object.fromEntries(aggs) } } },
  );
  const members = aggregations?.members.buckets ?? [];
  return names.filter(
    (_, i) => members.filter((one) => one[`f${i}`]?.value === 1).length > 0.8 * members.length,
  );
}
