import fc from 'fast-check';
import { DAY, HOUR } from '../../../common/duration';
import { sum, syncedOn, terms, useTransforms } from './harness';

const SEED = Number(process.env.TIDEMARK_TEST_SEED ?? 7);
const RUNS = Number(process.env.TIDEMARK_TEST_RUNS ?? 1);

const FIELDS = {
  host: 'keyword',
  account: 'long',
  address: 'ip',
  n: 'byte',
  place: 'geo_point',
  event: 'date',
  at: 'date',
};
const optional = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined });
const oneOrSeveral = <T>(arbitrary: fc.Arbitrary<T>) =>
  fc.oneof(arbitrary, fc.array(arbitrary, { maxLength: 3 }));

const host = fc.oneof(
  fc.constantFrom('', 'null', '0', 'é', '\u{1F600}', '\uFFFD'),
  fc.nat(25).map((n) => `h${n}`),
);
const CLOCK_CHANGE = Date.UTC(2024, 9, 27, 1);
const document = fc.record({
  host: optional(oneOrSeveral(host)),
  account: fc.bigInt(2n ** 62n, 2n ** 62n + 20n),
  address: fc.nat(3).map((n) => `10.0.0.${n}`),
  n: optional(oneOrSeveral(fc.integer({ min: -128, max: 127 }))),
  place: fc.tuple(fc.integer({ min: -180, max: 180 }), fc.integer({ min: -80, max: 80 })),
  event: fc.integer({ min: -400, max: 400 }).map((hours) => CLOCK_CHANGE + hours * HOUR),
  /** How long before it arrives the document is dated. */
  age: fc.constantFrom(1, 1, 1, 500, HOUR, 400 * DAY),
});
const documents = fc.array(document, { minLength: 1, maxLength: 30, size: 'max' });

const action = fc.oneof(
  { weight: 4, arbitrary: documents.map((insert) => ({ insert })) },
  { weight: 3, arbitrary: fc.constant('run now') },
  { weight: 1, arbitrary: fc.constant('stop and start') },
  { weight: 1, arbitrary: fc.constant('restart the server') },
);

const nullable = { missing_bucket: true };
const aggregations = {
  total: sum('n'),
  count: { value_count: { field: 'at' } },
  last: { max: { field: 'event' } },
};
const pivot = (group_by: object, more = {}) => ({
  pivot: { group_by, aggregations: { ...aggregations, ...more } },
});
const day = {
  date_histogram: { field: 'event', calendar_interval: '1d', time_zone: 'Europe/Berlin' },
};
const positive = {
  bucket_selector: { buckets_path: { total: 'total' }, script: 'params.total > 0' },
};
const initial = { terms: { script: "doc['host'].size() == 0 ? 'none' : doc['host'].value" } };

const DEFINITIONS = {
  'null and multi-valued keys': pivot({ host: terms('host', nullable), address: terms('address') }),
  '64-bit keys and a selector': pivot(
    { account: terms('account'), host: terms('host') },
    { positive },
  ),
  'days in a zone': pivot({ day, address: terms('address') }),
  'a histogram and a script': pivot({
    size: { histogram: { field: 'n', interval: 7.5, ...nullable } },
    initial,
  }),
  'weeks alone': pivot({
    week: { date_histogram: { field: 'event', fixed_interval: '7d', offset: '+6h' } },
  }),
  'a runtime field': {
    source: {
      runtime_mappings: {
        label: { type: 'keyword', script: "for (name in doc['host']) emit(name + '!')" },
      },
    },
    ...pivot({ label: terms('label', nullable) }),
  },
  'map tiles': pivot({ tile: { geotile_grid: { field: 'place', precision: 3 } } }),
  latest: { latest: { unique_key: ['host'], sort: 'event' } },
};

describe('after any history', () => {
  // Every step ends after one page, so that stops and restarts fall inside checkpoints.
  const transforms = useTransforms({ settings: { stepMs: 0 } });

  const insert = (source: string, batch: any[]) =>
    transforms.add(
      source,
      ...batch.map(({ age, ...fields }) => ({ ...fields, at: Date.now() - age })),
    );

  async function perform(id: string, source: string, step: any) {
    if (step.insert) await insert(source, step.insert);
    else if (step === 'run now') await transforms.call(id, '_schedule_now');
    else if (step === 'restart the server') await transforms.tidemark.restart();
    else {
      await transforms.call(id, '_stop');
      await transforms.call(id, '_start');
    }
  }

  it.each(Object.entries(DEFINITIONS))(
    'a continuous transform with %s equals a batch',
    async (name, definition) => {
      const history = fc.array(action, { minLength: 6, maxLength: 9 });
      const property = fc.asyncProperty(
        documents,
        history,
        fc.nat(3),
        async (first, steps, gone) => {
          const source = await transforms.source(FIELDS);
          await insert(source, first);
          const id = await transforms.create(source, {
            ...definition,
            ...syncedOn('at'),
            settings: { max_page_search_size: 10 },
          });
          // At the default page size it is one search, with none of the paging under test.
          const batch = await transforms.create(source, definition);
          const freshRows = async () => {
            await transforms.call(batch, '_reset');
            await transforms.call(batch, '_start');
            await transforms.reach(batch, 1);
            return transforms.rows(batch);
          };

          await transforms.call(id, '_start');
          for (const step of steps) await perform(id, source, step);
          await transforms.catchUp(id);
          expect(await transforms.rows(id)).toEqual(await freshRows());

          await transforms.remove(source, { term: { address: `10.0.0.${gone}` } });
          await transforms.call(id, '_repair');
          expect(await transforms.rows(id)).toEqual(await freshRows());
          await transforms.deleteAll();
        },
      );
      await fc.assert(property, {
        seed: SEED + Object.keys(DEFINITIONS).indexOf(name),
        numRuns: RUNS,
        endOnFailure: true,
      });
    },
  );
});
