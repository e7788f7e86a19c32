import { Comparison } from './comparison';

const aggregations = {
  total: { sum: { field: 'n' } },
  slow: { percentiles: { field: 'n' } },
  ratio: { bucket_script: { buckets_path: { p: 'slow[99]' }, script: 'params.p' } },
  seen: { scripted_metric: {} },
  kinds: { terms: { field: 'kind' }, aggs: { spread: { median_absolute_deviation: {} } } },
};
const comparison = new Comparison({ pivot: { group_by: {}, aggregations } }, ['written']);
const differing = (expected: any, actual: any, documents = 1000) =>
  comparison.differences(expected, actual, documents).map(({ field }) => field);

describe('comparing rows', () => {
  it('allows for the order of a sum, but not for one byte in a terabyte', () => {
    expect(differing({ total: 0.1 + 0.2 + 0.3 }, { total: 0.3 + 0.2 + 0.1 })).toEqual([]);
    expect(differing({ total: 2 ** 42 }, { total: 2 ** 42 + 1 })).toEqual(['total']);
    expect(differing({ id: 2n ** 62n }, { id: 2n ** 62n + 1n })).toEqual(['id']);
  });

  it('compares estimates loosely, unless there are too few documents for an estimate', () => {
    const row = (value: number) => ({
      slow: { 99: value },
      ratio: value,
      kinds: { a: { spread: value } },
    });
    expect(comparison.approximateFields).toEqual(['slow', 'ratio', 'kinds.*.spread']);
    expect(differing(row(100), row(102))).toEqual([]);
    expect(differing(row(100), row(120))).toHaveLength(3);
    expect(differing(row(100), row(102), 20)).toHaveLength(3);
  });

  it('sees through spelling, and leaves out what it is told to', () => {
    const expected = {
      'a.b': 1,
      none: null,
      at: '2024-01-01T00:00:00.000Z',
      seen: ['x', 'y'],
      written: { at: 1 },
    };
    expect(
      differing(expected, { a: { b: 1 }, at: '2024-01-01T01:00:00+01:00', seen: ['y', 'x'] }),
    ).toEqual([]);
    expect(differing({ zero: 0 }, { extra: '' })).toEqual(['zero', 'extra']);
  });
});
