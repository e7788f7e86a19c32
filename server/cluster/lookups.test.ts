import { lookedUpIndices } from './lookups';

const termsLookup = { terms: { user: { index: 'staff', id: '1', path: 'names' } } };

test.each([
  ['a terms lookup', { bool: { filter: [termsLookup] } }, ['staff']],
  ['a filter aggregation', { aggs: { few: { filter: termsLookup } } }, ['staff']],
  ['a wrapped query', { wrapper: { query: btoa(JSON.stringify(termsLookup)) } }, ['staff']],
  ['a wrapped query that is not JSON', { wrapper: { query: btoa('terms: {}') } }, ['*']],
  ['a stored shape', { geo_shape: { area: { indexed_shape: { id: 'de' } } } }, ['shapes']],
  ['a likeness', { more_like_this: { like: ['text', { _index: 'mail', _id: '1' }] } }, ['mail']],
  ['a runtime field', { owner: { type: 'lookup', target_index: 'assets' } }, ['assets']],
  ['a field called index', { term: { index: 'a' }, terms: { id: ['1'] } }, []],
])('finds what %s reads', (_name, part, indices) => {
  expect(lookedUpIndices(undefined, part)).toEqual(indices);
});
