/** Seeded sources of the shapes that people have, for what Tidemark suggests of each. */
import { DAY, HOUR, MINUTE } from '../../../common/duration';
import { repeat, seededNoise } from '../../support/detection';

export const START = Date.UTC(2024, 0, 1);

const { uniform } = seededNoise(19);
const below = (limit: number) => Math.floor(uniform() * limit);
const oneOf = (choices: any[]) => choices[below(choices.length)];
const near = (level: number) => level * (0.9 + 0.2 * uniform());
const events = (count: number, days: number, make: (i: number, time: number) => object) =>
  repeat(count, () => START + below(days * DAY))
    .sort((a, b) => a - b)
    .map((time, i) => ({ '@timestamp': time, ...make(i, time) }));
const polls = (count: number, step: number, make: (i: number) => object[]) =>
  repeat(count, (i) => make(i).map((one) => ({ '@timestamp': START + i * step, ...one }))).flat();
const typed = (type: string, ...names: string[]) =>
  Object.fromEntries(names.map((name) => [name, type]));
const TIME = { '@timestamp': 'date' };

export const SHAPES = {
  ecs_requests: () => ({
    fields: {
      ...TIME,
      ...typed('keyword', 'service.name', 'trace.id', 'ecs.version'),
      ...typed('long', 'http.response.status_code', 'event.duration', 'source.port'),
      'source.ip': 'ip',
      message: 'text',
    },
    documents: events(3000, 3, (i) => ({
      'service.name': oneOf(['cart', 'search', 'login']),
      'trace.id': `t${i}`,
      'ecs.version': '8.11',
      'http.response.status_code': uniform() < 0.02 ? 503 : oneOf([200, 200, 200, 404]),
      'event.duration': Math.round(near(8e7)),
      'source.port': 32768 + below(28000),
      'source.ip': `198.18.0.${below(150)}`,
      message: `Served page ${below(90)} in ${below(50)} ms`,
    })),
  }),

  /** Mapped by the cluster, so that each text has a keyword beside it. */
  metricbeat: () => ({
    fields: TIME,
    documents: polls(200, 15 * MINUTE, () =>
      ['a', 'b', 'c'].flatMap((host) =>
        [
          ['cpu', { 'system.cpu.total.norm.pct': near(0.3), 'system.cpu.cores': 4 }],
          ['memory', { 'system.memory.actual.used.pct': near(0.6) }],
          ...['/', '/data'].map((mount, i) => [
            'filesystem',
            {
              'system.filesystem.used.pct': near(0.2 + i / 2),
              'system.filesystem.mount_point': mount,
            },
          ]),
        ].map(([set, values]: any) => ({
          'host.name': host,
          'metricset.name': set,
          'event.duration': Math.round(near(1e5)),
          ...values,
        })),
      ),
    ),
  }),

  otel_metrics: () => ({
    fields: {
      ...TIME,
      ...typed('keyword', 'resource.attributes.host.name', 'attributes.state'),
      ...typed('double', 'metrics.system.cpu.utilization', 'metrics.system.memory.utilization'),
      'host.name': { type: 'alias', path: 'resource.attributes.host.name' },
    },
    documents: polls(200, 15 * MINUTE, () =>
      ['a', 'b'].flatMap((host) =>
        [
          ['cpu', 'idle', 0.7],
          ['cpu', 'user', 0.3],
          ['memory', 'used', 0.4],
          ['memory', 'free', 0.6],
        ].map(([resource, state, level]: any) => ({
          'resource.attributes.host.name': host,
          'attributes.state': state,
          [`metrics.system.${resource}.utilization`]: near(level),
        })),
      ),
    ),
  }),

  otel_spans: () => ({
    fields: {
      ...TIME,
      ...typed('keyword', 'resource.attributes.service.name', 'status.code', 'span_id'),
      duration: 'long',
    },
    documents: events(2500, 3, (i, time) => ({
      'resource.attributes.service.name': i % 2 ? 'cart' : 'search',
      'status.code': i % 2 && Math.floor((time - START) / HOUR) === 48 ? 'Error' : 'Unset',
      span_id: `s${i}`,
      duration: Math.round(near(4e6)),
    })),
  }),

  /** Only `f` is a measure, and no name says so. */
  nameless: () => ({
    fields: { ...TIME, ...typed('long', 'a', 'b', 'c', 'd', 'e', 'f', 'g', 'h') },
    documents: events(2500, 5, (i, time) => ({
      a: 700_000 + i,
      b: oneOf([200, 200, 200, 301, 404, 500]),
      c: oneOf([22, 80, 443, 8080]),
      d: 7,
      e: Math.floor(time / 1000) - below(60),
      f: Math.round(near(300 + 100 * Math.sin((2 * Math.PI * time) / DAY))),
      g: below(2 ** 40),
      h: time * 1000,
    })),
  }),

  counters: () => {
    const totals = new Map<string, number>();
    return {
      fields: { ...TIME, ...typed('keyword', 'box', 'nic'), ...typed('long', 'rx', 'speed') },
      documents: polls(400, 10 * MINUTE, (i) =>
        ['a', 'b', 'c'].flatMap((box, b) =>
          ['eth0', 'eth1'].map((nic, n) => {
            const before = box === 'b' && i === 250 ? 0 : (totals.get(box + nic) ?? 1e6 * (b + n));
            totals.set(box + nic, before + Math.round(near(5000 * (1 + b + 3 * n))));
            return { box, nic, rx: totals.get(box + nic), speed: 100 + b };
          }),
        ),
      ),
    };
  },

  /** One document for each value, with the metric's name beside it. */
  long_format: () => ({
    fields: { ...TIME, ...typed('keyword', 'plant', 'metric', 'firmware'), value: 'double' },
    documents: polls(300, HOUR, (i) =>
      ['north', 'south'].flatMap((plant, p) =>
        Object.entries({ pressure: 3, flow: 80, heat: 600 }).map(([metric, level]) => ({
          plant,
          metric,
          firmware: `v${Math.floor(i / 100)}`,
          value: near(level * (1 + p)),
        })),
      ),
    ),
  }),

  orders: () => ({
    fields: {
      ...typed('date', 'birth_date', 'ordered', 'refunded'),
      ...typed('long', 'order_no', 'customer_id', 'zip', 'year', 'hour'),
      ...typed('double', 'total', 'lat'),
      ...typed('keyword', 'payment', 'tags'),
      lines: { type: 'nested', properties: { price: { type: 'double' } } },
    },
    documents: events(2500, 10, (i, time) => ({
      birth_date: below(9000) * DAY,
      ordered: time,
      refunded: i % 50 === 0 ? time + DAY : undefined,
      order_no: 5000 + 3 * i,
      customer_id: below(300),
      zip: 10_000 + 37 * below(100),
      year: 2024,
      hour: new Date(time).getUTCHours(),
      total: near(40),
      lat: near(50),
      payment: oneOf(['card', 'cash', 'invoice']),
      tags: ['a', oneOf(['b', 'c'])],
      lines: [{ price: near(20) }],
    })).map(({ '@timestamp': _, ...order }) => order),
  }),

  /** A template maps 900 fields, and three have values. One document is dated 1970. */
  mostly_unused: () => ({
    fields: {
      ...TIME,
      ...typed('double', ...repeat(897, (i) => `m${i}`), 'zeta', 'seldom'),
      site: 'keyword',
    },
    documents: [
      { '@timestamp': 0, zeta: 1 },
      ...polls(600, 10 * MINUTE, (i) => [
        { site: 'x', zeta: near(5), seldom: i % 12 === 0 ? near(9) : undefined },
      ]),
    ],
  }),

  years: () => ({
    fields: { ...TIME, level: 'double' },
    documents: polls(1500, 7 * DAY, () => [{ level: near(10) }]).map((one) => ({
      ...one,
      '@timestamp': one['@timestamp'] - 1500 * 7 * DAY,
    })),
  }),

  minutes: () => ({
    fields: { ...TIME, value: 'double' },
    documents: polls(12, MINUTE, () => [{ value: near(10) }]),
  }),

  timeless: () => ({
    fields: { created: 'long', value: 'double' },
    documents: repeat(50, (i) => ({ created: START / 1000 + 977 * i, value: near(10) })),
  }),

  /** A total for each combination of labels, of which one is a status. */
  prometheus: () => {
    const totals = new Map<string, number>();
    const series = ['a', 'b'].flatMap((instance) =>
      ['/', '/cart'].flatMap((handler) =>
        ['200', '500'].map((code) => ({ instance, handler, code })),
      ),
    );
    return {
      fields: { ...TIME, ...typed('keyword', 'instance', 'handler', 'code'), hits_total: 'long' },
      documents: polls(200, 15 * MINUTE, (i) =>
        series.map((labels, s) => {
          const added = labels.code === '200' ? near(900 * (s + 1)) : near(i === 150 ? 900 : 20);
          totals.set(`${s}`, (totals.get(`${s}`) ?? 5000 * (8 - s)) + Math.round(added));
          return { ...labels, hits_total: totals.get(`${s}`) };
        }),
      ),
    };
  },

  /** No name tells of a host. The totals lie evenly over a wide range, and the voltages are alike. */
  meters: () => ({
    fields: { ...TIME, ...typed('long', 'unit', 'kwh'), volts: 'double' },
    documents: polls(100, HOUR, (i) =>
      repeat(12, (m) => ({ unit: 100 * m, kwh: 1e4 * ((m * 5) % 12) + 100 * i, volts: near(230) })),
    ),
  }),

  /** The transaction numbers rise, with gaps. */
  payments: () => ({
    fields: { ...TIME, ...typed('long', 'txn', 'user_id'), result: 'keyword' },
    documents: events(1500, 3, (i) => ({
      txn: 7 * i + below(5),
      user_id: below(200),
      result: i % 20 ? 'approved' : 'declined',
    })),
  }),

  /** More labels than are examined, and a number that sorts after them all. */
  wide: () => {
    const labels = repeat(120, (i) => `k${i}`);
    return {
      fields: { ...TIME, ...typed('keyword', ...labels), zeta: 'double' },
      documents: polls(60, HOUR, () => [
        { ...Object.fromEntries(labels.map((name) => [name, 'x'])), zeta: near(5) },
      ]),
    };
  },

  empty: () => ({ fields: { ...TIME, value: 'double' }, documents: [] }),
};
