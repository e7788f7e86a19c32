import { DAY } from '../../../common/duration';
import { ago, describeOnEachRunner, sum, terms } from './harness';

const metric = (type: string) => (field: string) => ({ [type]: { field } });
const [avg, min, max, count, distinct] = ['avg', 'min', 'max', 'value_count', 'cardinality'].map(
  metric,
) as any[];
const TEXT = { type: 'text', fields: { keyword: { type: 'keyword' } } };

describeOnEachRunner('the uses that the public guides teach', (transforms) => {
  const order = (
    customer_id: string,
    order_id: string,
    currency: string,
    price: number,
    ...items: number[]
  ) => ({
    user: `user${customer_id}`,
    customer_id,
    order_id,
    currency,
    price,
    quantity: items.length,
    products: items.map((product_id) => ({ product_id })),
  });
  const orders = () =>
    transforms.source(
      {
        user: 'keyword',
        customer_id: 'keyword',
        order_id: 'keyword',
        currency: 'keyword',
        price: 'half_float',
        quantity: 'integer',
        products: { properties: { product_id: { type: 'long' } } },
      },
      [
        order('1', 'a', 'EUR', 10, 7, 8),
        order('1', 'b', 'EUR', 15, 8),
        order('2', 'c', 'USD', 4, 9),
      ],
    );

  it('ranks customers, and sums up those who pay in euros', async () => {
    const source = await orders();
    const { preview } = await transforms.preview(source, {
      dest: { index: 'unused-by-a-preview' },
      pivot: {
        group_by: { user: terms('user'), customer_id: terms('customer_id') },
        aggregations: {
          orders: count('order_id'),
          spent: sum('price'),
          usual: avg('price'),
          products: distinct('products.product_id'),
        },
      },
    });
    expect(preview).toEqual([
      { user: 'user1', customer_id: '1', orders: 2, spent: 25, usual: 12.5, products: 2 },
      { user: 'user2', customer_id: '2', orders: 1, spent: 4, usual: 4, products: 1 },
    ]);

    const id = await transforms.run(source, {
      source: { index: [source], query: { bool: { filter: { term: { currency: 'EUR' } } } } },
      pivot: {
        group_by: { customer_id: terms('customer_id') },
        aggregations: {
          'quantity.sum': sum('quantity'),
          'quantity.max': max('quantity'),
          'order_id.cardinality': distinct('order_id'),
        },
      },
    });
    expect(await transforms.rows(id)).toEqual([
      { customer_id: '1', quantity: { sum: 3, max: 2 }, order_id: { cardinality: 2 } },
    ]);
  });

  it("finds the share of each carrier's flying time that was delay", async () => {
    const flight = (Carrier: string, Delay: number, Minutes: number, Cancelled = false) => ({
      Carrier,
      Delay,
      Minutes,
      Cancelled,
    });
    const source = await transforms.source(
      { Carrier: 'keyword', Delay: 'integer', Minutes: 'float', Cancelled: 'boolean' },
      [
        flight('North', 30, 100),
        flight('North', 20, 300),
        flight('North', 500, 1, true),
        flight('South', 0, 60),
      ],
    );
    const share = {
      buckets_path: { delay: 'delay.value', all: 'minutes.value' },
      script: '100 * params.delay / params.all',
    };
    const { preview } = await transforms.preview(source, {
      source: { query: { bool: { filter: [{ term: { Cancelled: false } }] } } },
      pivot: {
        group_by: { carrier: terms('Carrier') },
        aggregations: {
          delay: sum('Delay'),
          minutes: sum('Minutes'),
          percent: { bucket_script: share },
        },
      },
    });
    expect(preview).toEqual([
      { carrier: 'North', delay: 50, minutes: 400, percent: 12.5 },
      { carrier: 'South', delay: 0, minutes: 60, percent: 0 },
    ]);
  });

  it("profiles last month's clients with a scripted metric", async () => {
    const [first, last] = [Date.now() - 2 * DAY, Date.now() - DAY];
    const hit = (timestamp: number | string, response: string, src: string) => ({
      timestamp,
      response,
      clientip: '10.0.0.1',
      geo: { src },
    });
    const source = await transforms.source(
      {
        timestamp: 'date',
        response: TEXT,
        clientip: 'ip',
        geo: { properties: { src: { type: 'keyword' } } },
      },
      [
        hit(first, '200', 'DE'),
        hit(first, '503', 'FR'),
        hit(last, '404', 'DE'),
        hit(ago(90 * DAY), '200', 'US'),
      ],
    );
    const byClass = {
      init_script: "state.seen = ['good': 0L, 'bad': 0L]",
      map_script: "state.seen[doc['response.keyword'].value.startsWith('2') ? 'good' : 'bad'] += 1",
      combine_script: 'state.seen',
      reduce_script:
        "def all = ['good': 0L, 'bad': 0L]; for (one in states) { all.good += one.good; all.bad += one.bad; } return all",
    };
    const span = {
      buckets_path: { from: 'timestamp.min.value', to: 'timestamp.max.value' },
      script: 'params.to - params.from',
    };
    const { preview } = await transforms.preview(source, {
      source: { query: { range: { timestamp: { gte: 'now-30d/d' } } } },
      pivot: {
        group_by: { clientip: terms('clientip') },
        aggregations: {
          'geo.src_dc': distinct('geo.src'),
          'responses.total': count('timestamp'),
          'responses.counts': { scripted_metric: byClass },
          'timestamp.min': min('timestamp'),
          'timestamp.max': max('timestamp'),
          'timestamp.duration_ms': { bucket_script: span },
        },
      },
    });
    expect(preview).toEqual([
      {
        clientip: '10.0.0.1',
        geo: { src_dc: 2 },
        responses: { total: 3, counts: { good: 1, bad: 2 } },
        timestamp: {
          min: new Date(first).toISOString(),
          max: new Date(last).toISOString(),
          duration_ms: last - first,
        },
      },
    ]);
  });

  it('counts requests by address, and dates the last with a script', async () => {
    const source = await transforms.source(
      { time: { type: 'date', format: 'dd/MMM/yyyy:HH:mm:ss Z' }, remote_ip: 'ip', bytes: 'long' },
      [
        { time: '23/May/2015:14:05:53 +0000', remote_ip: '10.0.0.2', bytes: 3 },
        { time: '23/May/2015:14:05:00 +0000', remote_ip: '10.0.0.2', bytes: 4 },
      ],
    );
    const newest = {
      init_script: 'state.time = null',
      map_script:
        "def time = doc['time'].getValue(); if (state.time == null || time.isAfter(state.time)) state.time = time",
      combine_script: 'return state.time',
      reduce_script:
        'def best; for (time in states) { if (best == null || time.isAfter(best)) best = time; } return best',
    };
    const id = await transforms.byDefault.run(source, {
      description: 'Bytes and dates by address',
      pivot: {
        group_by: { ip: terms('remote_ip') },
        aggregations: {
          'bytes.avg': avg('bytes'),
          'requests.total': count('_id'),
          'requests.last': { scripted_metric: newest },
        },
      },
    });
    expect(await transforms.rows(id)).toEqual([
      {
        ip: '10.0.0.2',
        bytes: { avg: 3.5 },
        requests: { total: 2, last: '2015-05-23T14:05:53.000Z' },
      },
    ]);
    expect(await transforms.mappings(id)).toMatchObject({
      ip: { type: 'ip' },
      requests: { properties: { last: { type: 'date' } } },
    });
  });
});
