import { freeName, renameEntry } from './entries';

describe('naming groups and aggregations', () => {
  it('avoids names that are taken or would clash', () => {
    expect(freeName('bytes.sum', ['host'])).toBe('bytes.sum');
    expect(freeName('bytes.sum', ['bytes'])).toBe('bytes_sum');
    expect(freeName('bytes', ['bytes.sum', 'bytes_2'])).toBe('bytes_3');
  });

  it('renames in place, and has scripts follow the name but not a longer one', () => {
    const paths = (a: string, b: string) => ({
      bucket_script: { buckets_path: { a, b, c: 'numbers' } },
    });
    const entries = { n: { sum: {} }, numbers: { sum: {} }, ratio: paths('n', 'n.value') };
    expect(Object.entries(renameEntry(entries, 'n', 'n.sum'))).toEqual([
      ['n.sum', { sum: {} }],
      ['numbers', { sum: {} }],
      ['ratio', paths('n.sum.value', 'n.sum.value')],
    ]);
  });
});
