import isEqual from 'lodash/isEqual';
import type { TestTidemark } from '../../../support/tidemark';

export interface IndexCopy {
  mappings: any;
  aliases: object;
  documents: Record<string, any>;
}

export type Indices = Record<string, IndexCopy>;

const everyIndex = ({ prefix }: TestTidemark) => `/${prefix}*,.${prefix}*`;
const HIDDEN_TOO = 'expand_wildcards=all';

/** All that a server's indices hold, its store and its sources included. */
export async function copyIndices(data: TestTidemark): Promise<Indices> {
  const all = everyIndex(data);
  const [described] = await Promise.all([
    data.cluster.get(`${all}?${HIDDEN_TOO}`),
    data.cluster.post(`${all}/_refresh?${HIDDEN_TOO}`),
  ]);
  const indices: Indices = {};
  for (const [name, { mappings, aliases }] of Object.entries<any>(described)) {
    indices[name] = { mappings, aliases, documents: {} };
  }
  const { hits } = await data.cluster.post(`${all}/_search?${HIDDEN_TOO}`, { size: 10_000 });
  for (const { _index, _id, _source } of hits.hits) {
    if (indices[_index]) indices[_index].documents[_id] = _source;
  }
  return indices;
}

function bulkLines(_index: string, present: object, wanted: object) {
  const surplus = Object.keys(present).filter((id) => !(id in wanted));
  const changed = Object.keys(wanted).filter((id) => !isEqual(present[id], wanted[id]));
  return [
    ...surplus.map((_id) => ({ delete: { _index, _id } })),
    ...changed.flatMap((_id) => [{ index: { _index, _id } }, wanted[_id]]),
  ];
}

/** Puts a copy back, touching only what differs, since creating an index is slow. */
export async function restoreIndices(data: TestTidemark, wanted: Indices) {
  const present = await copyIndices(data);
  for (const [name, { mappings, aliases }] of Object.entries(present)) {
    if (isEqual([mappings, aliases], [wanted[name]?.mappings, wanted[name]?.aliases])) continue;
    await data.cluster.delete(`/${name}`);
    present[name] = undefined;
  }
  const lines = [];
  for (const [name, { documents, ...definition }] of Object.entries(wanted)) {
    const settings = { hidden: name.startsWith('.'), number_of_replicas: 0 };
    if (!present[name]) await data.cluster.put(`/${name}`, { ...definition, settings });
    lines.push(...bulkLines(name, present[name]?.documents ?? {}, documents));
  }
  if (lines.length === 0) return;
  const body = lines.map((line) => `${JSON.stringify(line)}\n`).join('');
  expect(await data.cluster.post('/_bulk?refresh=true', body)).toMatchObject({ errors: false });
}
