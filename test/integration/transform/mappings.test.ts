import { EVENT_FIELDS, sum, sumByHost, terms, useTransforms } from './harness';

describe("a built-in transform's destination", () => {
  const transforms = useTransforms();
  const { cluster, tidemark } = transforms;

  it('takes the types of a latest source, with their parameters and without their analyzers', async () => {
    const fields = {
      address: { type: 'ip' },
      at: { type: 'date', format: 'dd/MM/yyyy' },
      place: { type: 'geo_point' },
      price: { type: 'scaled_float', scaling_factor: 100 },
      items: { type: 'nested', properties: { id: { type: 'keyword' } } },
    };
    const note = { type: 'text', fields: { raw: { type: 'keyword' } } };
    const document = {
      address: '10.0.0.1',
      at: '31/01/2024',
      place: { lat: 1, lon: 2 },
      price: 2,
      items: [{ id: 'x' }],
      note: 'Hello',
    };
    const source = await transforms.source(
      { ...fields, note: { ...note, analyzer: 'whitespace' } },
      [document],
    );
    const id = await transforms.run(source, { latest: { unique_key: ['note.raw'], sort: 'at' } });
    expect(await transforms.rows(id)).toEqual([document]);
    expect(await transforms.mappings(id)).toEqual({ ...fields, note });
  });

  it('holds the values of every source index, and of buckets between whole numbers', async () => {
    const narrow = await transforms.source({ n: 'byte', m: 'byte' }, [{ n: 3, m: 1 }]);
    const wide = await transforms.source({ n: 'byte', m: 'double' }, [{ n: 4, m: 300.5 }]);
    const pivot = {
      group_by: { n: { histogram: { field: 'n', interval: '2.5' } } },
      aggs: { m: { max: { field: 'm' } } },
    };
    const id = await transforms.run(`${narrow},${wide}`, { pivot });
    expect(await transforms.rows(id)).toEqual([{ n: 2.5, m: 300.5 }]);
    expect(await transforms.mappings(id)).toEqual({ n: { type: 'double' }, m: { type: 'double' } });
  });

  it('takes what scripts and stand-ins give beyond the range of a type', async () => {
    const source = await transforms.source({ ...EVENT_FIELDS, small: 'byte' }, [
      { host: 'a', n: 2, small: 1 },
      { host: 'b', n: 0 },
    ]);
    const aggregations = {
      n: sum('n'),
      small: { max: { field: 'small', missing: 1000 } },
      huge: { bucket_script: { buckets_path: { n: 'n' }, script: 'params.n * 1e300' } },
      inverse: {
        scripted_metric: {
          map_script: 'state.n = doc.n.value',
          combine_script: 'state.n',
          reduce_script: '1.0 / states[0]',
        },
      },
    };
    const id = await transforms.run(source, { pivot: { ...sumByHost, aggregations } });
    expect(await transforms.rows(id, 'host')).toEqual([
      { host: 'a', n: 2, small: 1, huge: 2e300, inverse: 0.5 },
      { host: 'b', n: 0, small: 1000, huge: 0, inverse: 'Infinity' },
    ]);
    expect((await transforms.stats(id)).health.issues).toContainEqual(
      expect.objectContaining({ type: 'values_not_indexed' }),
    );
  });

  it('keeps what an index template maps, and does not truncate what is left to dynamic mapping', async () => {
    const source = await transforms.source(EVENT_FIELDS, [{ host: 'a', n: 2 }]);
    const id = transforms.newId();
    const template = { mappings: { properties: { host: { type: 'text' } } } };
    await cluster.put(`/_index_template/${id}`, { index_patterns: [id], template });
    await transforms
      .run(source, { pivot: sumByHost }, id)
      .finally(() => cluster.delete(`/_index_template/${id}`));
    expect(await transforms.mappings(id)).toEqual({
      host: { type: 'text' },
      total: { type: 'double' },
    });
    const dynamic = await transforms.run(source, {
      pivot: sumByHost,
      settings: { deduce_mappings: false },
    });
    expect((await transforms.mappings(dynamic)).total).toEqual({ type: 'float' });
  });

  it('treats names and keys as text, even those that a bucket or JavaScript has for itself', async () => {
    const source = await transforms.source(EVENT_FIELDS, [
      { host: '__proto__', n: 7, at: '1970-01-01T00:00:01Z' },
    ]);
    const aggregations = {
      key: sum('n'),
      doc_count: sum('n'),
      'constructor.name': sum('n'),
      hosts: terms('host'),
      sizes: { range: { field: 'n', ranges: [{ to: 2.5 }, { from: 2.5, to: 10 }] } },
      first: { top_metrics: { metrics: { field: 'at' }, sort: { n: 'asc' } } },
    };
    const { preview } = await transforms.preview(source, { pivot: { ...sumByHost, aggregations } });
    expect(JSON.stringify(preview)).toBe(
      '[{"host":"__proto__","key":7,"doc_count":7,"constructor":{"name":7},"hosts":{"__proto__":1},"sizes":{"*-2_5":0,"2_5-10":1},"first":{"at":"1970-01-01T00:00:01.000Z"}}]',
    );
  });

  it('is refused if the source would read it through an alias, and warns of unknown fields', async () => {
    const source = await transforms.source(EVENT_FIELDS);
    const alias = tidemark.name('all');
    await cluster.put(`/${source}/_alias/${alias}`);
    const looped = await transforms.put(transforms.newId(), alias, {
      pivot: sumByHost,
      dest: { index: source },
    });
    expect([looped.status, looped.body.error.reason]).toEqual([
      400,
      expect.stringContaining('included in source'),
    ]);
    const { warnings } = await transforms.preview(source, {
      pivot: { ...sumByHost, aggregations: { total: sum('m') } },
    });
    expect(warnings).toEqual([expect.stringContaining('[m] is not in the source')]);
  });
});
