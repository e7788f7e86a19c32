import mean from 'lodash/mean';
import meanBy from 'lodash/meanBy';
import range from 'lodash/range';
import size from 'lodash/size';
import sumBy from 'lodash/sumBy';
import type { Entity } from '../../common/anomaly/explorer';
import { DAY, HOUR, MINUTE } from '../../common/duration';
import { seededNoise } from '../../test/support/detection';

/** Seeded request logs with incidents on their last day, whose causes are known. */

const STEP = 15 * MINUTE;
const INCIDENTS = 8;
/** An incident's time is played so often without it, to learn what is truly usual. */
const REPLAYS = 30;

const KEYWORDS = ['service', 'host', 'region', 'url', 'method', 'browser', 'version', 'release'];
export const REQUEST_FIELDS = {
  ...Object.fromEntries(
    [...KEYWORDS, 'customer', 'trace_id'].map((name) => [name, { type: 'keyword' }]),
  ),
  time: { type: 'date' },
  host_ip: { type: 'ip' },
  client: { type: 'ip' },
  status: { type: 'short' },
  cached: { type: 'boolean' },
  bytes: { type: 'long' },
  latency: { type: 'double' },
};

export const DETECTORS = [
  { function: 'count' },
  { function: 'sum', field_name: 'bytes' },
  { function: 'mean', field_name: 'latency' },
];

type Request = Record<string, string | number | boolean> & { bytes: number; latency: number };

const FIGURES: Array<(requests: Request[]) => number> = [
  size,
  (requests) => sumBy(requests, 'bytes'),
  (requests) => meanBy(requests, 'latency'),
];

function randomOf(seed: number) {
  const { uniform, normal, poisson } = seededNoise(seed);
  const between = (low: number, high: number) => low + (high - low) * uniform();
  const among = <T>(items: readonly T[]) => items[Math.ceil(uniform() * items.length) - 1] as T;
  /** From 0 to `count - 1`, the low ones more often. */
  const skewed = (count: number) => Math.floor((count + 1) ** uniform() - 1.000001) % count;
  return {
    uniform,
    normal,
    between,
    among,
    skewed: (n: number) => Math.max(skewed(n), 0),
    poisson,
  };
}

type Random = ReturnType<typeof randomOf>;

/** Clients come in sessions, the mix follows the clock, and a batch runs every night. */
function trafficOf(random: Random, perStep: number) {
  const { uniform, normal, between, among, skewed, poisson } = random;
  const hosts = among([4, 12, 30]);
  const burstiness = among([0, 0.4, 0.6]);
  const wander = among([0, 0.1, 0.2]);
  const spread = among([0.2, 0.5, 0.9]);
  const weekend = among([1, 0.6]);
  const batchHour = Math.floor(between(0, 24));
  const releaseHours = among([30, 100, 1e6]);
  const slowness = range(40).map(() => Math.exp(0.5 * normal()));

  function request(time: number, session: Record<string, string>): Request {
    const host = Math.floor((1 - uniform()) * hosts);
    const url = skewed(40);
    const cached = uniform() < 0.3;
    return {
      ...session,
      service: `service-${url % 5}`,
      url: `/page/${url}`,
      host: `web-${host}`,
      host_ip: `10.0.0.${host}`,
      method: uniform() < 0.8 ? 'GET' : among(['POST', 'PUT']),
      status: uniform() < 0.9 ? 200 : among([301, 404, 404, 500, 503]),
      release: `r${Math.floor(time / (releaseHours * HOUR))}`,
      trace_id: uniform().toString(36).slice(2),
      cached,
      bytes: Math.round(2000 * Math.exp(spread * normal())),
      latency: 100 * (slowness[url] ?? 1) * (cached ? 0.5 : 1) * Math.exp(spread * normal()),
    };
  }
  function session(regions: number[]) {
    const client = skewed(5000);
    const lots = regions.map((weight) => -Math.log(uniform()) / weight);
    return {
      client: `172.16.${client >> 8}.${client & 255}`,
      customer: `customer-${skewed(800)}`,
      region: `region-${lots.indexOf(Math.min(...lots))}`,
      browser: `browser-${skewed(5)}`,
      version: `${1 + skewed(4)}.0`,
    };
  }
  /** The requests of one step, at `factor` times the ordinary rate. */
  return function step(time: number, factor = 1): Request[] {
    const phase = (2 * Math.PI * time) / DAY;
    const isWeekend = [0, 6].includes(new Date(time).getUTCDay());
    const regions = range(4).map(
      (i) => (1.2 + Math.sin(phase + 1.5 * i)) * Math.exp(wander * normal()),
    );
    const rate = perStep * factor * (1 + 0.5 * Math.sin(phase)) * (isWeekend ? weekend : 1);
    const requests = range(poisson(rate * (1 - 0.75 * burstiness))).flatMap(() => {
      const shared = session(regions);
      const length = Math.min(Math.floor(uniform() ** -burstiness), perStep);
      return range(length).map(() => request(time, shared));
    });
    if (new Date(time).getUTCHours() !== batchHour) return requests;
    const batch = { ...session(regions), customer: 'batch', client: '10.1.1.1' };
    return [...requests, ...range(poisson(rate / 2)).map(() => request(time, batch))];
  };
}

interface Scene {
  random: Random;
  /** Ordinary requests of the incident's time, from which a cause is chosen. */
  typical: Request[];
  more(time: number, factor: number): Request[];
}

interface Fault {
  detector_index: number;
  /** Any of these is a right first answer. None, where there is no cause. */
  causes: Entity[][];
  apply(requests: Request[], time: number): Request[];
}

const has = (request: Request, terms: Entity[]) =>
  terms.every(({ field, value }) => String(request[field]) === value);

const shareOf = (requests: Request[], terms: Entity[]) =>
  requests.filter((request) => has(request, terms)).length / requests.length;

const PLAIN = ['service', 'host', 'region', 'url', 'browser', 'version', 'status', 'cached'];

/** Values of so many unrelated fields, which `least` to `most` of the requests have together. */
function pick(
  { random, typical }: Scene,
  count: number,
  least: number,
  most: number,
  from = PLAIN,
) {
  for (let slack = 1; ; slack *= 1.01) {
    const request = random.among(typical);
    const fields = [...new Set(range(count).map(() => random.among(from)))];
    const terms = fields.map((field) => ({ field, value: String(request[field]) }));
    const share = shareOf(typical, terms);
    const isApart =
      fields.length === count && !(fields.includes('url') && fields.includes('service'));
    const isNeeded = terms.every((one) => shareOf(typical, [one]) < 0.6);
    if (isApart && isNeeded && share >= least / slack && share <= most) return { terms, share };
  }
}

/** More requests with these values, which add `added` times the usual number of all. */
const flood = (scene: Scene, terms: Entity[], share: number, added: number) => (time: number) =>
  scene.more(time, added / share).filter((request) => has(request, terms));

function rise(scene: Scene, count: number): Fault {
  const { terms, share } = pick(scene, count, 0.02, 0.3);
  const extra = flood(scene, terms, share, scene.random.between(0.6, 3));
  return { detector_index: 0, causes: [terms], apply: (all, time) => [...all, ...extra(time)] };
}

/** Raises the series' figure by 60 to 200% through the values of a few requests. */
function inflate(scene: Scene, of: 'bytes' | 'latency', count: number, from = PLAIN): Fault {
  const { terms, share } = pick(scene, count, 0.05, 0.35, from);
  const factor = 1 + scene.random.between(0.6, 2) / share;
  return {
    detector_index: of === 'bytes' ? 1 : 2,
    causes: [terms],
    apply: (all) =>
      all.map((one) => (has(one, terms) ? { ...one, [of]: Math.round(one[of] * factor) } : one)),
  };
}

function lose(scene: Scene, detector_index: number, kept: number): Fault {
  const { terms } = pick(scene, 1, 0.35, 0.6);
  return {
    detector_index,
    causes: [terms],
    apply: (all) => all.filter((one) => !has(one, terms) || scene.random.uniform() < kept),
  };
}

function everywhere(scene: Scene, detector_index: number, factor: number): Fault {
  return { detector_index, causes: [], apply: (_, time) => scene.more(time, factor) };
}

const everyValue = (detector_index: number, change: (request: Request) => object): Fault => ({
  detector_index,
  causes: [],
  apply: (all) => all.map((one) => ({ ...one, ...change(one) })),
});

const FAULTS: Record<string, (scene: Scene) => Fault> = {
  'Count: one value rises': (scene) => rise(scene, 1),
  'None: all traffic rises': (scene) => everywhere(scene, 0, scene.random.between(1.5, 5)),
  'Mean: one value shifts': (scene) => inflate(scene, 'latency', 1),
  'Count: a pair rises': (scene) => rise(scene, 2),
  'None: nothing happens': (scene) => everyValue(scene.random.among([0, 1, 2]), () => ({})),
  'Count: a value vanishes': (scene) => lose(scene, 0, 0),
  'Sum: one value shifts': (scene) => inflate(scene, 'bytes', 1),
  'None: every latency rises': ({ random }) => {
    const [factor, added] = random.among([
      [random.between(1.5, 4), 0],
      [1, random.between(80, 400)],
    ] as const);
    return everyValue(2, ({ latency }) => ({ latency: latency * factor + added }));
  },
  'Count: one of thousands floods': (scene) => {
    const { among, between } = scene.random;
    const cause = among([
      { field: 'client', value: '203.0.113.9' },
      { field: 'customer', value: `customer-${Math.floor(between(5, 800))}` },
    ]);
    const added = between(0.6, 3);
    const extra = (time: number) =>
      scene.more(time, added).map((one) => ({ ...one, [cause.field]: cause.value }));
    return { detector_index: 0, causes: [[cause]], apply: (all, time) => [...all, ...extra(time)] };
  },
  'Mean: the mix shifts': (scene) => {
    const terms = [{ field: 'url', value: '/export' }];
    const extra = flood(scene, terms, EXPORTS, scene.random.between(0.3, 1));
    return { detector_index: 2, causes: [terms], apply: (all, time) => [...all, ...extra(time)] };
  },
  'None: all traffic falls': (scene) =>
    everywhere(scene, scene.random.among([0, 1]), scene.random.between(0.1, 0.5)),
  'Mean: a pair shifts': (scene) => inflate(scene, 'latency', 2),
  'Sum: a value falls': (scene) => lose(scene, 1, 0.1),
  'None: every size rises': ({ random }) => {
    const factor = random.between(1.5, 4);
    return everyValue(1, ({ bytes }) => ({ bytes: Math.round(bytes * factor) }));
  },
  'Count: two causes at once': (scene) => {
    const [one, other] = [rise(scene, 1), rise(scene, 1)];
    return {
      detector_index: 0,
      causes: [...one.causes, ...other.causes],
      apply: (all, time) => other.apply(one.apply(all, time), time),
    };
  },
  'Count: a numeric code rises': (scene) => {
    const status = scene.random.among([429, 500, 503]);
    const added = scene.random.between(0.6, 3);
    return {
      detector_index: 0,
      causes: [[{ field: 'status', value: String(status) }]],
      apply: (all, time) => [...all, ...scene.more(time, added).map((one) => ({ ...one, status }))],
    };
  },
};

/** This part of the requests are exports, which are always slow. */
const EXPORTS = 0.04;

export interface SeededIncident extends Omit<Fault, 'apply'> {
  kind: string;
  start: number;
  end: number;
  /** Whether it moves the series by three standard deviations, so that a job could have found it. */
  isNoticeable: boolean;
}

export function seededSource(seed: number) {
  const random = randomOf(seed);
  const [days, perStep] = random.among([
    [1, 200],
    [2, 120],
    [4, 80],
    [8, 40],
    [16, 25],
  ] as const);
  const ordinary = trafficOf(random, perStep);
  const more = (time: number, factor: number) =>
    ordinary(time, factor).map((one) =>
      random.uniform() < EXPORTS ? { ...one, url: '/export', latency: 8 * one.latency } : one,
    );
  const lastDay = Date.UTC(2024, 2, 1) + Math.floor(random.between(0, 7)) * DAY;
  // A source of one day has its incidents in the afternoon, and no earlier day to compare with.
  const [from, slots] =
    days === 1 ? [lastDay, range(4, INCIDENTS)] : [lastDay - (days - 1) * DAY, range(INCIDENTS)];
  const kinds = Object.entries(FAULTS);
  const faults = slots.map((slot) => {
    const [kind = '', make] = kinds[(5 * seed + slot) % kinds.length] ?? [];
    const start = lastDay + (3 * slot + 1) * HOUR;
    const end = start + STEP * random.among(perStep < 50 ? [4, 6, 8] : [1, 2, 4]);
    const fault = make?.({ random, typical: more(start, 1500 / perStep), more }) as Fault;
    return { kind, start, end, ...fault };
  });
  const documents = range(from, lastDay + DAY, STEP).flatMap((time) => {
    const fault = faults.find(({ start, end }) => time >= start && time < end);
    const requests = fault ? fault.apply(more(time, 1), time) : more(time, 1);
    return requests.map((one) => ({
      ...one,
      time: time + Math.floor(STEP * (1 - random.uniform())),
    }));
  });
  const incidents = faults.map(({ apply, ...incident }): SeededIncident => {
    const { start, end, detector_index } = incident;
    const figureOf = FIGURES[detector_index] ?? size;
    const actual = figureOf(documents.filter(({ time }) => time >= start && time < end));
    const replays = range(REPLAYS).map(() =>
      figureOf(range(start, end, STEP).flatMap((time) => more(time, 1))),
    );
    const usual = mean(replays);
    const deviation = Math.sqrt(meanBy(replays, (figure) => (figure - usual) ** 2));
    return { ...incident, isNoticeable: Math.abs(actual - usual) >= 3 * deviation };
  });
  return { days, documents, incidents };
}
