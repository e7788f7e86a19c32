import { describeFilters } from './labels';

const zones = (values: string[], exclude?: boolean) =>
  values.map((value) => ({ field: 'zone', value, exclude }));

test('the values of one field are described together, and a long list is cut short', () => {
  const many = Array.from({ length: 50 }, (_, n) => `z${n}`);
  expect(describeFilters(zones(many))).toEqual(['zone is z0, z1, z2 or 47 more']);
  expect(
    describeFilters([...zones(['a', '']), { field: 'dc', value: 'x' }, ...zones(['b', 'c'], true)]),
  ).toEqual(['zone is a or (empty)', 'dc is x', 'zone is not b or c']);
});
