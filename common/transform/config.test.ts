import { findProblems } from '../schema';
import { transformConfigSchema } from './config';

const sum = { sum: { field: 'n' } };
const group_by = { host: { terms: { field: 'host' } } };
const valid = {
  source: { index: 'a, b' },
  dest: { index: 'c' },
  pivot: { group_by, aggs: { sum } },
};
const withAggregations = (aggregations: object) => ({ pivot: { group_by, aggregations } });
const withGroup = (group: object) => ({ pivot: { group_by: { group }, aggs: { sum } } });
const sync = { time: { field: 'at' } };

describe('a transform definition', () => {
  it('is filled in as Elasticsearch fills it in', () => {
    expect(transformConfigSchema.parse({ ...valid, sync })).toEqual({
      source: { index: ['a', 'b'], query: { match_all: {} } },
      dest: { index: 'c' },
      pivot: { group_by, aggregations: { sum } },
      sync: { time: { field: 'at', delay: '60s' } },
    });
  });

  it.each([
    [withAggregations({ host: sum }), 'duplicate field [host]'],
    [withAggregations({ a: sum, 'a.b.c': sum }), 'field [a] cannot be both'],
    [withAggregations({ 'a..b': sum }), 'two dots'],
    [withAggregations({ 'a.__proto__.b': sum }), '__proto__'],
    [withAggregations({ _id: sum }), 'metadata field'],
    [withAggregations({ a: { filter: {}, aggs: { b: { top_hits: {} } } } }), '[top_hits] in [b]'],
    [withAggregations({ a: { ...sum, aggs: { b: sum } } }), 'cannot have children'],
    [withAggregations({}), 'at least one aggregation'],
    [withGroup({ terms: {} }), '[field] or a [script]'],
    [withGroup({ histogram: { field: 'n', interval: 0 } }), 'greater than 0'],
    [withGroup({ date_histogram: { field: 'at', calendar_interval: '2d' } }), 'calendar_interval'],
    [
      withGroup({ date_histogram: { field: 'at', fixed_interval: '1h', time_zone: 'Mars' } }),
      'Mars',
    ],
    [{ dest: { index: 'a*' } }, 'dest.index'],
    [{ frequency: '500ms' }, '[1s]'],
    [{ sync, schedule: { cron: '0 0 * * * ?' } }, 'cannot be combined with [sync]'],
    [{ reconcile: { cron: '0 0 * * * ?' } }, 'needs [sync]'],
    [{ schedule: { cron: 'hourly' } }, 'schedule.cron'],
  ])('is refused with %j', (change, cause) => {
    expect(findProblems(transformConfigSchema, { ...valid, ...change })).toMatchObject([
      { message: expect.stringContaining(cause) },
    ]);
  });
});
