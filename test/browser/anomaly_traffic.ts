const HOUR = 3_600_000;
const HOSTS = ['web-1', 'web-2', 'web-3'];

export const START = Date.UTC(2024, 0, 1);
export const INCIDENT = START + (6 * 24 + 10) * HOUR;

export const TRAFFIC_FIELDS = {
  time: 'date',
  host: 'keyword',
  client: 'keyword',
  status: 'keyword',
  env: 'keyword',
  bytes: 'long',
  message: 'text',
};

/** Eight days of requests with a daily wave, and one hour in which an intruder floods web-2. */
export function traffic() {
  const documents = [];
  const add = (time, n, extra = {}) =>
    documents.push({
      time,
      host: HOSTS[n % 3],
      client: `client-${(n * 7 + documents.length) % 31}`,
      status: n % 9 === 0 ? '404' : '200',
      env: 'prod',
      bytes: 1000 + ((documents.length * 37) % 200),
      message: n % 2 ? `Served page ${n} in ${n % 50} ms` : `Cache hit for key ${n}`,
      ...extra,
    });
  for (let hour = 0; hour < 8 * 24; hour++) {
    const count = Math.round(45 + 15 * Math.sin((hour / 24) * 2 * Math.PI)) + ((hour * 7) % 5);
    for (let n = 0; n < count; n++) add(START + hour * HOUR + Math.floor((n * HOUR) / count), n);
  }
  const flood = {
    host: 'web-2',
    client: 'intruder',
    status: '500',
    message: 'Disk is full, write refused',
  };
  for (let n = 0; n < 400; n++) add(INCIDENT + n * 2000, n, flood);
  return documents;
}
