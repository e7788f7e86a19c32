import { bucketTime, detect, docsOver, jobWith, repeat } from '../../../../test/support/detection';
import { createEngine, unsupportedOptions } from '..';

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
