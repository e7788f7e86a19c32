import {
  bucketTime,
  detect,
  docsOver,
  feed,
  jobWith,
  repeat,
  resultsOf,
  seededNoise,
} from '../../../../test/support/detection';
import { createEngine, restoreEngine, unsupportedOptions } from '..';
import { finish } from '../sliced';

const byCategory = { function: 'count', by_field_name: 'mlcategory' };
const logJob = (analysis = {}, detector: object = byCategory) =>
  jobWith(detector, { categorization_field_name: 'message', ...analysis });
const categoriesOf = (messages: string[], analysis = {}) =>
  detect(
    logJob(analysis),
    docsOver(1, () => messages.map((message) => ({ message }))),
  ).engine.categories();
const termsOf = (messages: string[], analysis = {}) =>
  categoriesOf(messages, analysis)
    .map(({ terms }) => terms)
    .sort();

describe('categorization', () => {
  it('groups messages that differ in names, numbers and dates, and not in outcome', () => {
    const messages = [
      'Mon 12:01 Login failed for alice from 10.0.0.1',
      'Tue 13:09 Login failed for bob from 10.0.0.27',
      'Tue 13:10 Login succeeded for bob from 10.0.0.27',
      'Wrote 512 bytes to /var/log/a.log (deadbeef)',
      'Wrote 77 bytes to /tmp/x (0af3c2)\n  at some.Stack.trace',
      'Zugriff für Jürgen verweigert',
      '404 500',
    ];
    const categories = categoriesOf(messages);
    expect(categories.map(({ terms, num_matches }) => [terms, num_matches]).sort()).toEqual([
      ['', 1],
      ['Login failed for from', 2],
      ['Login succeeded for bob from', 1],
      ['Wrote bytes to', 2],
      ['Zugriff für Jürgen verweigert', 1],
    ]);
    for (const { regex, examples, max_matching_length } of categories) {
      for (const example of examples) {
        expect(example).toMatch(new RegExp(regex));
        expect(example.length).toBeLessThan(max_matching_length);
      }
    }
  });

  it('ignores what the filters match', () => {
    const messages = [
      'Slow query [statement: select a from b]',
      'Slow query [STATEMENT: drop table users now]',
    ];
    expect(termsOf(messages)).toHaveLength(2);
    expect(termsOf(messages, { categorization_filters: ['(?i)\\[statement:.*\\]'] })).toEqual([
      'Slow query',
    ]);
  });

  it('is not held up by a filter that would backtrack without end', () => {
    expect(
      termsOf([`${'z'.repeat(60)}! done`], { categorization_filters: ['(z+)+$'] }),
    ).toHaveLength(1);
  });

  it('follows an analyzer made of the parts it knows, and refuses others', () => {
    const analyzer = {
      char_filter: ['first_non_blank_line', { type: 'pattern_replace', pattern: 'x+' }],
      tokenizer: 'ml_standard',
      filter: ['lowercase', { type: 'stop', stopwords: ['the'] }],
    };
    expect(termsOf(['\nThe Disk xx is Full\nmore'], { categorization_analyzer: analyzer })).toEqual(
      ['disk is full'],
    );
    const foreign = logJob({ categorization_analyzer: { tokenizer: 'icu_tokenizer' } });
    expect(() => createEngine(foreign)).toThrow(/icu_tokenizer/);
    expect(unsupportedOptions(logJob({ categorization_filters: ['(a'] }))).toEqual([
      expect.stringContaining('[(a]'),
    ]);
  });

  it('refuses a replacement that would fail at the first message to match', () => {
    const withReplacement = (replacement: string) => ({
      categorization_analyzer: {
        char_filter: [
          { type: 'pattern_replace', pattern: '(?i)(?P<part>disk)-[a-z]', replacement },
        ],
        tokenizer: 'ml_standard',
      },
    });
    for (const replacement of ['$1', '${part}']) {
      expect(termsOf(['Disk-a full'], withReplacement(replacement))).toEqual(['Disk full']);
    }
    for (const replacement of ['$2', '$', '${name}', '\\']) {
      expect(() => createEngine(logJob(withReplacement(replacement)))).toThrow(`[${replacement}]`);
    }
  });

  it('reports a new kind of message, with its definition in the same bucket', () => {
    const docs = docsOver(301, (i) => [
      ...repeat(3, (n) => ({ message: `Request ${i * n} served in ${n} ms` })),
      { message: i === 300 ? 'Kernel panic' : 'Heartbeat sent' },
    ]);
    const job = logJob({ influencers: ['mlcategory'] }, { ...byCategory, function: 'rare' });
    expect(detect(job, docs).results.at(-1)).toMatchObject({
      records: [{ timestamp: bucketTime(300), by_field_value: '3', mlcategory: ['3'] }],
      influencers: [{ influencer_field_value: '3' }],
      categories: expect.arrayContaining([
        expect.objectContaining({ category_id: 3, terms: 'Kernel panic' }),
      ]),
    });
  });

  it('keeps partitions apart, and can stop on one that does not suit it', () => {
    const docs = docsOver(3, () => [
      ...repeat(100, () => ({ app: 'dull', message: 'Job started' })),
      ...['Job started', 'Disk full'].map((message) => ({ app: 'web', message })),
    ]);
    const analysis = { per_partition_categorization: { enabled: true, stop_on_warn: true } };
    const { engine } = detect(
      logJob(analysis, { ...byCategory, partition_field_name: 'app' }),
      docs,
    );
    expect(
      engine.categories().map((one) => [one.partition_field_value, one.terms, one.num_matches]),
    ).toEqual([
      ['web', 'Disk full', 3],
      ['dull', 'Job started', 100],
      ['web', 'Job started', 3],
    ]);
    expect(engine.modelSizeStats()).toMatchObject({
      total_category_count: 3,
      categorization_status: 'warn',
    });
  });
});

/** The size of each category, when the messages come so many to a bucket. */
const sizesOf = (messages: string[], perBucket = 1) =>
  detect(
    logJob(),
    messages.map((message, i) => ({ time: bucketTime(Math.floor(i / perBucket)), message })),
  )
    .engine.categories()
    .map(({ num_matches }) => num_matches);

const { uniform } = seededNoise(1);
const pick = (choices) => choices[Math.floor((1 - uniform()) * choices.length)];
const madeUp = () => repeat(3, () => pick('bklmrstvz') + pick('aiou')).join('');
const capitalised = (word) => word[0].toUpperCase() + word.slice(1);

describe('outcomes', () => {
  it.each([
    ['Nightly backup of the orders database %', 'succeeded', 'failed'],
    ['% password for alice from 10.0.0.1 port 22', 'Accepted', 'Failed'],
    ['Pressure in the main tank is % the agreed limit', 'above', 'below'],
    ['Nightly backup of the orders database %', 'blarg', 'flurp'],
    ['Nightly backup of the orders database is %complete', '', 'in'],
    ['Nightly backup of the orders database %', '', 'flurp'],
    ['Nightly backup of the orders database ended, verdict=%', 'blarg', 'flurp'],
    ['Nightly backup of the orders database is queued for %', 'blarg', 'flurp'],
    ['Die Sicherung der Datenbank war %', 'erfolgreich', 'fehlerhaft'],
  ])('are told apart in "%s" (%s, %s), and the rare one is major', (form, usual, rare) => {
    const docs = docsOver(400, (i) => [{ message: form.replace('%', i < 399 ? usual : rare) }]);
    const { engine, above } = detect(logJob({}, { ...byCategory, function: 'rare' }), docs);
    expect(engine.categories().map(({ num_matches }) => num_matches)).toEqual([399, 1]);
    expect(above(50)).toMatchObject([{ timestamp: bucketTime(399), by_field_value: '2' }]);
  });

  it.each([
    ['The reactor is blarg today', 'The reactor is flurp today'],
    ['Job 7 ended with status=blarg', 'Job 8 ended with status=flurp'],
    ['Published the event shop.order.created', 'Published the event shop.order.cancelled'],
    ['Call threw java.io.IOException', 'Call threw java.lang.NullPointerException'],
  ])('are told apart from the first message: %s', (...pair) => {
    expect(sizesOf([...pair, ...pair])).toEqual([2, 2]);
  });

  it.each([
    ['Login of user % blarg', 'Login of user % flurp'],
    ['Session closed for %', 'Session closed for % flurp'],
    ['Session closed for %', 'Session closed for user7 flurp'],
    ['Session closed for %', 'Session closed for timeout'],
  ])('are not excused by a name that varies beside them: %s, %s', (usual, rare) => {
    const messages = repeat(200, (i) => (i < 199 ? usual : rare).replace('%', madeUp()));
    expect(sizesOf(messages)).toEqual([199, 1]);
  });
});

describe('names', () => {
  const forms: Array<[string, () => string, number]> = [
    ['after a word that announces one', () => `Session opened for user ${madeUp()}`, 1],
    ['of two words', () => `Signed by ${capitalised(madeUp())} ${capitalised(madeUp())} today`, 1],
    ['in a query', () => `GET /find?${madeUp()}=${madeUp()}&page=two took 3 ms`, 1],
    ['with nothing to announce them', () => `${madeUp()} logged in`, 4],
    ['in two places', () => `${madeUp()} sent a parcel to ${madeUp()}`, 4],
    ['beside a single word', () => `Hello ${madeUp()}`, 11],
  ];
  it.each(forms)('%s make few categories, and one within a bucket', (_, message, most) => {
    const messages = repeat(300, message);
    expect(sizesOf(messages).length).toBeLessThanOrEqual(most);
    expect(sizesOf(messages, 300)).toEqual([300]);
  });

  it('stop making categories soon after one name has long been alone', () => {
    const messages = repeat(600, (i) => `Session opened for ${i < 300 ? 'root' : madeUp()}`);
    expect(sizesOf(messages)).toEqual([300, 300]);
  });
});

it('goes on with the categories of the first saved format, and parts the outcomes that it merged', () => {
  const saved = (
    [
      ['Login failed for from', 12],
      ['Nightly backup of the orders database', 16],
      ['Block stored in KB', 12],
      ['Check of', 4],
    ] as const
  ).map(([terms, firstWeight], index) => {
    const category = { id: index + 1, tokens: terms.split(' '), firstWeight };
    return JSON.stringify(['category', { ...category, matches: 500, maxLength: 60, examples: [] }]);
  });
  const [header] = createEngine(logJob()).save();
  const engine = finish(restoreEngine(logJob(), [header!, ...saved, '["end",5]']));
  const idOf = (message: string, bucket: number) => {
    feed(engine, [{ time: bucketTime(bucket), message }]);
    const before = engine.categories().map(({ num_matches }) => num_matches);
    resultsOf(engine.advance(bucketTime(bucket + 1)));
    return engine.categories().find((one, i) => one.num_matches !== before[i])!.category_id;
  };
  const messages = [
    'Check of memory......0',
    'Block 7 stored in 12 KB',
    'Login failed for carol from 10.0.0.1',
    'Login failed for dave from gate.example.org',
    'Nightly backup of the orders database succeeded',
    'Nightly backup of the orders database failed',
    'Nightly backup of the orders database succeeded',
  ];
  expect(messages.map(idOf)).toEqual([4, 3, 1, 1, 2, 5, 2]);
});
