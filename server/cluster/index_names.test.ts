import { covers, isRemote, namesIn } from './index_names';

test('index expressions become the patterns that need a privilege', () => {
  const expressions = ['a,b*,-b1', 'a', '_all', '<logs-{now/d{yyyy.MM|+01:00}}-x>', 'eu:<m-{now}>'];
  expect(namesIn(expressions)).toEqual(['a', 'b*', '*', 'logs-*-x', 'eu:m-*']);
});

test('a selector is not a cluster', () => {
  expect(['eu:logs', '*:logs', 'logs::failures', 'logs'].filter(isRemote)).toEqual([
    'eu:logs',
    '*:logs',
  ]);
});

test.each([
  ['logs-*', 'logs-a*', true],
  ['*', 'logs-*', true],
  ['logs-?', 'logs-a', true],
  ['logs-a*', 'logs-*', false],
  ['logs-?', 'logs-*', false],
  ['logs.a', 'logs-a', false],
  ['/logs-.*/', 'logs-a', false],
])('whether %s covers %s is %s', (role, name, expected) => {
  expect(covers(role, name)).toBe(expected);
});
