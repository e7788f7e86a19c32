/** What a field's name says of it. */
import words from 'lodash/words';
import type { FieldMeaning } from '../../../common/source_profile';

/** From ECS, Metricbeat, Elastic APM and OpenTelemetry. Within a meaning, the likeliest is first. */
const STANDARD_NAMES: Partial<Record<FieldMeaning, string[]>> = {
  latency: ['transaction.duration.us', 'event.duration', 'span.duration.us'],
  cpu: [
    'system.cpu.total.norm.pct',
    'host.cpu.usage',
    'system.cpu.utilization',
    'system.cpu.total.pct',
  ],
  memory: ['system.memory.actual.used.pct', 'system.memory.utilization', 'system.memory.used.pct'],
  disk: ['system.filesystem.used.pct', 'system.filesystem.utilization'],
  amount: ['http.response.body.bytes', 'http.response.bytes', 'network.bytes'],
  service: ['service.name'],
  host: ['host.name', 'host.hostname'],
  mount: ['system.filesystem.mount_point', 'system.filesystem.mountpoint', 'mountpoint'],
  state: ['cpu.mode', 'system.cpu.state', 'system.memory.state', 'system.filesystem.state'],
  client: ['client.ip', 'source.ip', 'client.address', 'source.address', 'user.name', 'user.id'],
  http_status: ['http.response.status_code', 'http.status_code'],
  outcome: ['event.outcome', 'status.code', 'log.level', 'severity_text', 'severity_number'],
  message: ['message', 'body.text', 'body', 'error.message'],
};

const STANDARD = new Map(
  Object.entries(STANDARD_NAMES)
    .flatMap(([meaning, names]) => names.map((name) => ({ name, meaning })))
    .map(({ name, meaning }, rank) => [name, { meaning: meaning as FieldMeaning, rank }]),
);

/** Each is tried on a name's words, in lower case and joined by spaces. */
const ending = (choices: string) => new RegExp(`(^| )(${choices})$`);
const holding = (choices: string) => new RegExp(`(^| )(${choices})( |$)`);

const LOOSE_NAMES: Array<[FieldMeaning, RegExp]> = [
  ['latency', holding('latency|duration|elapsed|took|rtt|(response|request|query) (time|ms)')],
  [
    'client',
    ending(
      '(client|remote|user|customer|account|visitor|caller) ?(ip|addr|address|host|id|name)?|(source|src) ?(ip|addr|address)|^ip( address)?',
    ),
  ],
  ['service', ending('(service|app|application) ?(name)?')],
  ['host', ending('(host|node|server|instance|machine|device|sensor) ?(name|id)?')],
  ['state', /^state$/],
  ['outcome', ending('level|severity|outcome')],
  ['message', ending('message|msg|log|line|text')],
  ['amount', ending('bytes( sent| received| in| out)?|amount|total|revenue|sales|cost')],
];

const HINTS = {
  code: ending(
    '(p|pp|u|g|t)?id|uuid|key|seq|sequence|offset|index|idx|no|nr|number|row|line|inode|unnamed 0|port|code|status|zip|zipcode|postcode|version|type|kind|class|category|severity|priority|facility|flags?|protocol|proto|asn|vlan|rule|phone|sku',
  ),
  calendar: /^(?!.* per )(.* )?(year|quarter|month|week|weekday|dow|day|hour|minute)$/,
  moment: holding('time|timestamp|ts|date|epoch|at|created|updated|modified'),
  place: ending('lat|latitude|lon|lng|longitude'),
  quantity: holding(
    'value|count|bytes|size|ms|seconds|pct|percent|rate|ratio|usage|used|load|temperature|temp|price|amount|total|quantity|qty|errors|requests|cpu|memory|score',
  ),
  /** Long texts that are no sentences. */
  address: holding('agent|useragent|url|uri|path|referrer|referer|name|title|address'),
};

export interface NameHints extends Record<keyof typeof HINTS, boolean> {
  /** Without the prefixes under which exporters store OpenTelemetry's names, or `.keyword`. */
  plain: string;
  meaning?: FieldMeaning;
  /** Its place among the standard names, if it is one. */
  rank?: number;
}

export function readName(name: string): NameHints {
  const plain = name
    .replace(/\.(keyword|raw)$/, '')
    .replace(/^((resource|span|log)\.)?attributes\.|^(resource|metrics)\./i, '');
  const text = words(plain).join(' ').toLowerCase();
  const hints = Object.entries(HINTS).map(([hint, pattern]) => [hint, pattern.test(text)]);
  const loose = LOOSE_NAMES.find(([, pattern]) => pattern.test(text))?.[0];
  return {
    ...(Object.fromEntries(hints) as Record<keyof typeof HINTS, boolean>),
    plain,
    meaning: loose,
    ...STANDARD.get(plain.toLowerCase()),
  };
}

/** Lower is likelier to be the time at which a document's event happened. */
export function rankAsTime(name: string): number {
  const text = words(name).join(' ').toLowerCase();
  if (name === '@timestamp') return 0;
  if (/^(timestamp|time|ts|date|date ?time|(event|start) time)$/.test(text)) return 1;
  return holding('birth|dob|expires|expiry|due|ingested|updated|modified|end').test(text) ? 3 : 2;
}
