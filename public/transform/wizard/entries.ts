import mapValues from 'lodash/mapValues';
import { isJsonObject } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import { typesIn } from '../../../common/transform/aggregations';
import { findNameClashes } from '../../../common/transform/pivot_rules';
import type { Entries, Entry, Pivot } from '../form/draft';

export const namesIn = ({ group_by, aggregations }: Pivot) => [
  ...Object.keys(group_by),
  ...Object.keys(aggregations),
];

export function describeEntry(entry: Entry): { type: string; options: JsonObject } {
  const [type = ''] = typesIn(entry);
  return { type, options: entry[type] ?? {} };
}

/** Why `name` cannot stand beside these, if it cannot. Clashes among the others are not its fault. */
export function clashOf(name: string, others: string[]): string | undefined {
  const known = findNameClashes(others);
  return findNameClashes([...others, name]).find((clash) => !known.includes(clash));
}

/** The wanted name, or the nearest that clashes with none that is taken. */
export function freeName(wanted: string, taken: string[]): string {
  const flat = wanted.replace(/[.[\]>]/g, '_');
  for (let attempt = 0; ; attempt++) {
    const name = [wanted, flat][attempt] ?? `${flat}_${attempt}`;
    if (!clashOf(name, taken)) return name;
  }
}

function repoint(paths: unknown, from: string, to: string, names: string[]): unknown {
  if (isJsonObject(paths)) return mapValues(paths, (path) => repoint(path, from, to, names));
  if (typeof paths !== 'string') return paths;
  const reads = (name: string) =>
    paths.startsWith(name) && /^($|[.>[])/.test(paths.slice(name.length));
  const isLongest = !names.some((name) => name.length > from.length && reads(name));
  if (!reads(from) || !isLongest) return paths;
  const rest = paths.slice(from.length);
  // In a path, the last dot sets off a metric.
  return to + (rest === '' && to.includes('.') ? '.value' : rest);
}

/** Renames an entry where it stands, with its options, and has scripts that read it follow. */
export function renameEntry(entries: Entries, from: string, to: string): Entries {
  const names = Object.keys(entries);
  const follow = (body: JsonObject) =>
    body.buckets_path === undefined
      ? body
      : { ...body, buckets_path: repoint(body.buckets_path, from, to, names) };
  return Object.fromEntries(
    Object.entries(entries).map(([name, entry]) => [
      name === from ? to : name,
      mapValues(entry, follow),
    ]),
  );
}
