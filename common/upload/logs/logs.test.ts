import { convertFile, tableOf } from '../../../test/support/tables';

const TIME = '2024-03-05T10:15:30.000Z';
const timesOf = ({ documents }) => documents.map((document) => document['@timestamp']);

describe('a line becomes a time, a message and the usual fields', () => {
  it.each<[string, object]>([
    [
      '::1 - ann lee [05/Mar/2024:11:15:30 +0100] "GET /a b?q=1 HTTP/1.1" 200 12 "-" "X (a, \\"b\\")" 0.2',
      {
        'source.address': '::1',
        'user.name': 'ann lee',
        'http.request.method': 'GET',
        'url.original': '/a b?q=1',
        'url.path': '/a b',
        'http.version': '1.1',
        'http.response.status_code': 200,
        'http.response.body.bytes': 12,
        'user_agent.original': 'X (a, "b")',
      },
    ],
    [
      'shop.example:443 10.0.0.1 - - [05/Mar/2024:10:15:30 +0000] "\\x16\\x03" 400 -',
      {
        'url.domain': 'shop.example',
        'source.address': '10.0.0.1',
        'http.response.status_code': 400,
      },
    ],
    [
      '<34>Mar  5 10:15:30 db-1 postfix/smtpd[41]: lost, again',
      {
        message: 'lost, again',
        'host.hostname': 'db-1',
        'process.name': 'postfix/smtpd',
        'process.pid': 41,
        'log.level': 'critical',
        'log.syslog.severity.code': 2,
        'log.syslog.facility.code': 4,
      },
    ],
    [
      'Mar 05 10:15:30 db-1 kernel: oops',
      { message: 'oops', 'host.hostname': 'db-1', 'process.name': 'kernel' },
    ],
    [
      '2024-03-05T10:15:30+00:00 db-1\u00a0cron:\u00a0ran',
      { message: 'ran', 'host.hostname': 'db-1', 'process.name': 'cron' },
    ],
    [
      '<165>1 2024-03-05T10:15:30Z db-1 app - ID4 [a@1 x="\\]" y="2"][b] \ufeffup [now]',
      {
        message: 'up [now]',
        'host.hostname': 'db-1',
        'process.name': 'app',
        'log.level': 'notice',
        'log.syslog.severity.code': 5,
        'log.syslog.facility.code': 20,
        'log.syslog.msgid': 'ID4',
        'log.syslog.structured_data.a@1.x': ']',
        'log.syslog.structured_data.a@1.y': 2,
      },
    ],
    [
      'level=info ts=2024-03-05T10:15:30Z msg="a \\"b\\", c=d" took=12ms empty= cached',
      { message: 'a "b", c=d', level: 'info', took: 12, cached: true },
    ],
    ['date=2024-03-05 time=10:15:30 msg=up', { message: 'up' }],
    ['2024-03-05 10:15:30,000 ERROR no, sir', { message: 'no, sir', 'log.level': 'ERROR' }],
    [
      '2024-03-05 10:15:30,000 - app - INFO - up',
      { message: 'app - INFO - up', 'log.level': 'INFO' },
    ],
    ['2024-03-05 10:15:30.000 | INFO     | up', { message: 'up', 'log.level': 'INFO' }],
    ['2024-03-05T10:15:30Z\twarn\tup', { message: 'up', 'log.level': 'warn' }],
    ['2024-03-05T10:15:30Z Connection failed: refused', { message: 'Connection failed: refused' }],
    ['2024/03/05 10:15:30 [error] 7#7: no', { message: '7#7: no', 'log.level': 'error' }],
    [
      '[Tue Mar 05 10:15:30.000000 2024] [core:warn] no',
      { message: '[core:warn] no', 'log.level': 'warn' },
    ],
    ['05-Mar-2024 11:15:30 CET Error reading it', { message: 'Error reading it' }],
    ['Mar 5, 2024 10:15:30 AM up', { message: 'up' }],
    ['(2024-03-05 10:15:30) up', { message: 'up' }],
    ['2024-03-05 10:15:30> up', { message: 'up' }],
    ['2024 Mar  5 10:15:30 up', { message: 'up' }],
    // Java writes a narrow no-break space before AM from version 20 on.
    ['Mar 5, 2024 10:15:30\u202fAM up', { message: 'up' }],
    ['2024-03-05\u00a010:15:30 up\u00a0now', { message: 'up\u00a0now' }],
    ['\x1b[32m[INFO]\x1b[0m 2024-03-05 10:15:30 up', { message: 'up', 'log.level': 'INFO' }],
    ['E0305 10:15:30.000000 1 a.go:3] no', { message: '1 a.go:3] no', 'log.level': 'ERROR' }],
    ['1709633730.000 n=1 msg=up', { message: 'up', n: 1 }],
  ])('%s', async (line, fields) => {
    const { documents, badRows, types } = await convertFile(`${line}\r\n`.repeat(2), {
      year: 2024,
    });
    const document = { '@timestamp': TIME, message: line, ...fields };
    expect([documents, badRows]).toEqual([[document, document], []]);
    expect(types).toMatchObject({ '@timestamp': 'date', message: 'text' });
  });
});

it.each([7, 65_536])('joins a stack trace to its line, in chunks of %i', async (chunkSize) => {
  const trace = `java.io.IOException: a, b\n${'\tat a.B.c(B.java:1)\n'.repeat(90)}\nCaused by: x=1 y=2`;
  const file = `\tat cut.Off\n2024-03-05 10:15:30 ERROR no\n${trace}\n\n2024-03-05 10:15:31 INFO yes`;
  const { documents, badRows } = await convertFile(file, { chunkSize });
  expect(documents.map(({ message }) => message)).toEqual([`no\n${trace}`, 'yes']);
  expect(badRows).toEqual([{ line: 1, reason: expect.stringContaining('starts with no time') }]);
});

it('does not take a banner for a header', async () => {
  const file = 'Shop, version 2\n2024-03-05 10:15:30,000 ERROR no\nTraceback:\nValueError: x\n';
  expect(timesOf(await convertFile(file))).toEqual([TIME]);
});

it('reports what is no request in an access log, and an impossible time', async () => {
  const line = (day: number) => `a - - [${day}/Feb/2024:10:15:30 +0000] "GET / HTTP/1.0" 200 1\n`;
  const { documents, badRows } = await convertFile(`${line(10)}cut off\n${line(31)}${line(11)}`);
  expect([documents.length, badRows.map((row) => row.line)]).toEqual([2, [2, 3]]);
});

it.each<[string[], object, string[]]>([
  [
    ['Dec 31', 'Jan  1', 'Dec 31', 'Jan  2'],
    {},
    ['2025-12-31', '2026-01-01', '2025-12-31', '2026-01-02'],
  ],
  [['Jan  1', 'Dec 31'], {}, ['2026-01-01', '2025-12-31']],
  [['Feb  1', 'Nov 30'], {}, ['2025-02-01', '2025-11-30']],
  [['Feb 29', 'Mar  1'], {}, ['2024-02-29', '2024-03-01']],
  [['Dec 31', 'Jan  1'], { year: '2019' }, ['2019-12-31', '2020-01-01']],
])('gives %j their years', async (days, options, expected) => {
  const file = days.map((day) => `${day} 12:00:00 h p: m\n`).join('');
  const read = await convertFile(file, { writtenAt: Date.UTC(2026, 5), ...options });
  expect(timesOf(read)).toEqual(expected.map((day) => `${day}T12:00:00.000Z`));
});

it('takes the zone and the spelling of times from the options', async () => {
  const options = { timeFormat: 'yyMMdd HHmmss', timeZone: 'Europe/Berlin' };
  expect(timesOf(await convertFile('240305 111530 INFO up\n', options))).toEqual([TIME]);
  await expect(convertFile('01/02/2024 10:00:00 up\n')).rejects.toThrow('day_first');
  await expect(convertFile('10:00:00.123 [main] INFO up\n')).rejects.toThrow('no date');
});

it('says how it read a date that may start with its year', async () => {
  const file = '24/03/05 10:15:30 INFO up\n';
  expect((await convertFile(file)).notices).toContainEqual(expect.stringContaining('yy/MM/dd'));
  expect(timesOf(await convertFile(file, { timeFormat: 'yy/MM/dd HH:mm:ss' }))).toEqual([TIME]);
});

it.each([
  'time,latency\n2024-03-05 10:15:30,120 ms\n2024-03-05 10:15:31,130 ms',
  'time\tlevel\tmessage\n2024-03-05 10:15:30\tINFO\tup\n2024-03-05 10:15:31\tWARN\tdown',
  '2024-03-05 10:15:30,123\n2024-03-05 10:15:31,124',
  '2024-03-05 10:15:30;web;1\n2024-03-05 10:15:31;ERROR;2',
  'id,line\n1,"a\n2024-03-05 10:15:30 INFO b"\n2,c\n3,d',
  '2024-03-05 10:15:30 CST,5\n2024-03-05 10:15:31 CST,6',
  '1709633730,5\n1709633731,6',
])('leaves a table a table: %j', async (file) => {
  expect((await tableOf(file)).isLog).toBe(false);
});

it('lets a job call the time and the message by their other names', async () => {
  const table = await tableOf('ts=2024-03-05T10:15:30Z msg=up took=1.5s\n');
  const readers = [
    await table.times('time'),
    await table.values('msg'),
    await table.numbers('took'),
  ];
  expect(readers.map((read) => read(table.firstRows[0]))).toEqual([Date.parse(TIME), 'up', 1.5]);
});

// Any pattern that took more than linear time would not finish.
it.each([' ', '"', '\\', '[a ', '1', 'a=', 'a="', '=', ':', '\x1b[', 'Jan '])(
  'reads long lines of %j',
  async (piece) => {
    const starts = [
      '',
      'k=1 time=',
      '<1>1 2024-03-05T10:15:30Z h p 1 - [a b="',
      '2024-03-05 10:15:30 ',
      '<1>Mar  5 10:15:30 ',
      'a - - [05/Mar/2024:10:15:30 +0000] "GET ',
    ];
    const long = starts.map((start) => `${start}${piece.repeat(200_000 / piece.length)}x\n`);
    const sound = '2024-03-05 10:15:30 INFO up\n';
    const { documents } = await convertFile(sound + long.join(sound) + sound);
    expect(documents.filter(({ message }) => message?.startsWith('up'))).toHaveLength(7);
  },
);
