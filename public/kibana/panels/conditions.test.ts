import { conditionsOf } from './conditions';

const is = (value: string, field = 'host') => ({ field, value });
const not = (value: string, field = 'host') => ({ field, value, exclude: true });
const read = (query: unknown) => conditionsOf([{ text: 'Q', toQuery: () => query }]);

// The shapes in which Kibana writes KQL.
const kql = (field: string, value: unknown) => anyOf({ match: { [field]: value } });
const anyOf = (...should: object[]) => ({ bool: { should, minimum_should_match: 1 } });
const allOf = (...filter: object[]) => ({ bool: { must: [], filter, should: [], must_not: [] } });
const without = (must_not: object) => ({ bool: { must_not } });
const lucene = (query: string) => ({ query_string: { query, analyze_wildcard: true } });
const range = { range: { bytes: { gt: 5 } } };

test.each([
  [allOf(), []],
  [{ match_all: {} }, []],
  [kql('status', 500), [[is('500', 'status')]]],
  [{ match_phrase: { host: { query: '' } } }, [[is('')]]],
  [{ term: { up: { value: false } } }, [[is('false', 'up')]]],
  [{ terms: { host: ['a', 'b'] } }, [[is('a'), is('b')]]],
  [
    anyOf(kql('host', 'a'), anyOf(kql('host', 'b'), kql('host', 'c'))),
    [['a', 'b', 'c'].map((v) => is(v))],
  ],
  [allOf(kql('host', 'a'), without(kql('dc', 'x'))), [[is('a')], [not('x', 'dc')]]],
  [without(anyOf(kql('host', 'a'), kql('dc', 'x'))), [[not('a')], [not('x', 'dc')]]],
  [without(without(kql('host', 'a'))), [[is('a')]]],
  [{ bool: { filter: kql('host', 'a'), should: [range] } }, [[is('a')]]],
  [lucene('host:web-1 AND NOT dc:"a b"'), [[is('web-1')], [not('a b', 'dc')]]],
  [lucene('*'), []],
])('%j is applied', (query, lists) => expect(read(query)).toEqual({ lists, others: [] }));

test.each([
  range,
  null,
  { exists: { field: 'host' } },
  { multi_match: { query: 'timeout' } },
  { match: { host: { query: 'a', fuzziness: 1 } } },
  { match: { 'host*': 'a' } },
  { terms: { host: { index: 'hosts', id: '1', path: 'names' } } },
  { terms: { host: [] } },
  { query_string: { fields: ['host'], query: 'web*' } },
  anyOf(kql('host', 'a'), kql('dc', 'x')),
  anyOf(kql('host', 'a'), without(kql('host', 'b'))),
  anyOf(kql('host', 'a'), { match_all: {} }),
  anyOf(kql('host', 'a'), allOf(kql('host', 'b'), range)),
  { bool: { should: [kql('host', 'a'), kql('host', 'b')], minimum_should_match: 2 } },
  without(allOf(kql('host', 'a'), kql('dc', 'x'))),
  without(allOf(kql('host', 'a'), range)),
  without({ match_all: {} }),
  lucene('host:a OR dc:x AND up:true'),
  lucene('host:web*'),
  lucene('_exists_:host'),
])('%j is named, and not guessed at', (query) =>
  expect(read(query)).toEqual({ lists: [], others: ['Q'] }),
);

test('of several parts that must hold, those that can be applied are', () => {
  const either = anyOf(range, kql('dc', 'x'));
  expect(
    read(allOf(kql('host', 'a'), range, without(anyOf({ exists: { field: 'dc' } })), either)),
  ).toEqual({
    lists: [[is('a')]],
    others: ['bytes > 5', 'NOT dc exists', 'part of Q'],
  });
});

test.each(['10.0.0.0/8', '2001:db8::/32'])(
  '%s is a network if typed, and a value if clicked',
  (net) => {
    const toQuery = () => allOf(kql('path', 'a/1'), kql('host', net));
    expect(conditionsOf([{ text: 'Q', toQuery, isTyped: true }])).toEqual({
      lists: [[is('a/1', 'path')]],
      others: ['part of Q'],
    });
    expect(read(kql('host', net))).toEqual({ lists: [[is(net)]], others: [] });
  },
);

test('bad syntax and too many values are named with their cause', () => {
  const hosts = Array.from({ length: 91 }, (_, n) => `web-${n}`);
  const broken = () => {
    throw new Error('Expected a value\nhost:\n-----^');
  };
  expect(
    conditionsOf([
      { text: 'host:', toQuery: broken },
      { text: 'Fleet', toQuery: () => ({ terms: { host: hosts } }) },
    ]),
  ).toEqual({ lists: [], others: ['host: (Expected a value)', 'Fleet (more than 90 values)'] });
});
