import { matchesWildcard, selectByExpression } from './id_patterns';

const select = (expression, allowNoMatch?) =>
  selectByExpression(['a', 'a.b', 'axb'], expression, {
    namesOf: (id) => [id],
    describeMissing: (name) => `no ${name}`,
    allowNoMatch,
  });

it('treats only the star as special, and never lets its two sides overlap', () => {
  expect(select('a.*')).toEqual(['a.b']);
  expect(matchesWildcard('ab*ba', 'aba')).toBe(false);
  expect(matchesWildcard('*b*d*', 'abcde')).toBe(true);
});

it('gives each item once, in the order of the list', () => {
  expect(select('axb,a*,a')).toEqual(['a', 'a.b', 'axb']);
  expect(select(undefined)).toHaveLength(3);
});

it('misses a plain name with an error, and a wildcard only when told to', () => {
  expect(() => select('a,z')).toThrow('no z');
  expect(select('z*')).toEqual([]);
  expect(() => select('z*', false)).toThrow('no z*');
});
