import { useTidemark } from '../../support/tidemark';
import { expectRefusal, FEEDS, JOBS, jobsOf } from './support';

const tidemark = useTidemark();
const { api } = tidemark;
const TIME = 1490274000000;
let index: string;

async function create(id: string, detector: object, datafeed: object) {
  await api.put(`${JOBS}/${id}?runner=tidemark`, {
    analysis_config: { bucket_span: '10m', detectors: [detector] },
    data_description: { time_field: '@timestamp', time_format: 'epoch_ms' },
  });
  const query = { match_all: { boost: 1 } };
  await api.put(`${FEEDS}/${id}`, { job_id: id, indices: [index], query, ...datafeed });
}

const runtime = (name: string, type: string, source: string) => ({
  runtime_mappings: { [name]: { type, script: { source } } },
});

const preview = (id: string) => api.send('GET', `${FEEDS}/${id}/_preview`);

beforeAll(async () => {
  const words = {
    first: 'JOE',
    last: 'SMITH ',
    spaced: 'foo bar baz',
    coded: 'foo-bar-19',
    query: 'www.ml.elastic.co',
  };
  const keywords = [...Object.keys(words), 'coords.lat', 'coords.lon'].map((name) => [
    name,
    'keyword',
  ]);
  index = await tidemark.createIndex(
    'people',
    { '@timestamp': 'date', errors: 'long', aborted: 'long', ...Object.fromEntries(keywords) },
    [
      {
        '@timestamp': '2017-03-23T13:00:00',
        errors: 36320,
        aborted: 4156,
        coords: { lat: 41.44, lon: 90.5 },
        ...words,
      },
    ],
  );
  await create('text', { function: 'low_info_content', field_name: 'made' }, {});
});

it('adds two numbers, in the preview and in the analysis', async () => {
  const sum = runtime('total', 'long', "emit(doc['errors'].value + doc['aborted'].value)");
  await create('sum', { function: 'mean', field_name: 'total' }, sum);
  expect((await preview('sum')).body).toEqual([{ '@timestamp': TIME, total: 40476 }]);
  await api.post(`${JOBS}/sum/_update`, { model_plot_config: { enabled: true } });
  const jobs = jobsOf(tidemark);
  const stats = await jobs.resume('sum', { end: TIME + 600_000 });
  expect(stats.data_counts).toMatchObject({ processed_field_count: 1, missing_field_count: 0 });
});

const MATCH = "def m = /(.*)-bar-([0-9][0-9])/.matcher(doc['coded'].value);";
const GROUPS = "m.find() ? m.group(1) + '_' + m.group(2) : ''";

it.each([
  ['JOE_SMITH ', "emit(doc['first'].value + '_' + doc['last'].value)"],
  ['SMITH', "emit(doc['last'].value.trim())"],
  ['joe', "emit(doc['first'].value.toLowerCase())"],
  [
    'Joe',
    "emit(doc['first'].value.substring(0, 1).toUpperCase() + doc['first'].value.substring(1).toLowerCase())",
  ],
  ['foo_bar_baz', "emit(/\\s/.matcher(doc['spaced'].value).replaceAll('_'))"],
  ['foo_19', `${MATCH} emit(${GROUPS})`],
])('makes [%s] with an updated script', async (made, source) => {
  await api.post(`${FEEDS}/text/_update`, runtime('made', 'keyword', source));
  expect((await preview('text')).body).toEqual([{ '@timestamp': TIME, made }]);
});

it("passes on the cluster's error for a script that is not valid", async () => {
  await api.post(
    `${FEEDS}/text/_update`,
    runtime('made', 'keyword', `emit(${MATCH} return ${GROUPS};)`),
  );
  await expectRefusal(preview('text'), 400, 'compile error');
});

it('joins a latitude and a longitude', async () => {
  const source = "emit(doc['coords.lat'].value + ',' + doc['coords.lon'].value)";
  await create(
    'place',
    { function: 'lat_long', field_name: 'point' },
    runtime('point', 'keyword', source),
  );
  expect((await preview('place')).body).toEqual([{ '@timestamp': TIME, point: '41.44,90.5' }]);
});

it('reads script fields, and has domainSplit only where the cluster does', async () => {
  const scripts = (sub: string, domain: string) => ({
    script_fields: { sub: { script: sub }, domain: { script: domain } },
  });
  const detector = {
    function: 'high_info_content',
    field_name: 'sub',
    over_field_name: 'domain',
    exclude_frequent: 'all',
  };
  const expected = [{ '@timestamp': TIME, sub: 'www.ml', domain: 'elastic.co' }];
  await create(
    'dns',
    detector,
    scripts("doc['query'].value.substring(0, 6)", "doc['query'].value.substring(7)"),
  );
  expect((await preview('dns')).body).toEqual(expected);

  const part = (n: number) => `return domainSplit(doc['query'].value).get(${n});`;
  await api.post(`${FEEDS}/dns/_update`, scripts(part(0), part(1)));
  const direct = await tidemark.cluster.send(
    'POST',
    `/${index}/_search`,
    scripts(part(0), part(1)),
  );
  if (direct.status === 200) expect((await preview('dns')).body).toEqual(expected);
  else await expectRefusal(preview('dns'), 400, 'domainSplit');
});

it('previews a datafeed that is not saved, for a saved or an unsaved job', async () => {
  const datafeed_config = { indices: [index], ...runtime('made', 'keyword', "emit('x')") };
  const job_config = {
    analysis_config: { detectors: [{ function: 'rare', by_field_name: 'made' }] },
    data_description: { time_field: '@timestamp' },
  };
  for (const body of [
    { job_config, datafeed_config },
    { datafeed_config: { ...datafeed_config, job_id: 'text' } },
  ]) {
    expect(await api.post(`${FEEDS}/_preview`, body)).toEqual([{ '@timestamp': TIME, made: 'x' }]);
  }
});
