import type { TestTidemark } from '../../support/tidemark';

/** Every index of a server but `source`, with its mappings and documents. */
export async function dumpIndices({ cluster, prefix }: TestTidemark, source: string) {
  const indices = await cluster.get(
    `/${prefix}*,.${prefix}*,-${source}/_mapping?expand_wildcards=all`,
  );
  for (const name of Object.keys(indices)) {
    await cluster.post(`/${name}/_refresh`);
    const { hits } = await cluster.post(`/${name}/_search`, { size: 10_000 });
    indices[name].documents = hits.hits.map(({ _id, _source }) => ({ _id, ..._source }));
  }
  return indices;
}

export async function restoreIndices(tidemark: TestTidemark, indices: Record<string, any>) {
  for (const [name, { mappings, documents }] of Object.entries(indices)) {
    const settings = { hidden: name.startsWith('.'), number_of_replicas: 0 };
    await tidemark.cluster.put(`/${name}`, { settings, mappings });
    await tidemark.addDocuments(name, documents);
  }
}
