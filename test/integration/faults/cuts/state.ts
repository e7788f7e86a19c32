import countBy from 'lodash/countBy';
import mapValues from 'lodash/mapValues';
import pick from 'lodash/pick';
import pickBy from 'lodash/pickBy';
import zipObject from 'lodash/zipObject';
import type { HttpClient } from '../../../support/http';
import type { TestTidemark } from '../../../support/tidemark';
import { END } from './case';
import type { Feature } from './case';
import { copyIndices } from './indices';

/** These measure effort, which a retry rightly adds to. */
const EFFORT =
  /_time_(in_)?ms|_time_per_|duration_ms|^(search|index|processing)_(total|count|failures)$|^(generation|pages_processed|trigger_count|open_time|timing_stats|search_interval)$|^exponential_avg/;
/** A request may stop a job on its way, which leaves the job whole. */
const RUN_STATE =
  /^(state|job_state|running_state|next_run_at|node|health|assignment_explanation)$/;
const RANDOM_ID = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}|\b[\da-f]{20}\b/g;

const isClockTime = (value: unknown) => /^\d{13}$/.test(String(value)) && Number(value) > END;

/** Without what differs between two undisturbed runs, and with keys in order. */
function steady(value: any, unwanted = EFFORT): any {
  if (Array.isArray(value)) return value.map((item) => steady(item, unwanted));
  if (isClockTime(value)) return 'a time';
  if (typeof value === 'string') return value.replace(RANDOM_ID, 'an id');
  if (typeof value !== 'object' || value === null) return value;
  const keys = Object.keys(value).filter((key) => !unwanted.test(key));
  return Object.fromEntries(keys.sort().map((key) => [key, steady(value[key], unwanted)]));
}

const inOrder = (documents: object) =>
  Object.values(documents)
    .map((document) => JSON.stringify(steady(document)))
    .sort();

const isStore = (index: string) => index.endsWith('-store');

/** All that can be seen through the routes and in the cluster. The store's texts are private. */
export async function observe(
  data: TestTidemark,
  api: HttpClient,
  feature: Feature,
  tallies = EFFORT,
) {
  const paths = [...feature.views, ...(feature.parts ?? [])];
  const [indices, ...answers] = await Promise.all([
    copyIndices(data),
    ...paths.map((path) => api.send('GET', path)),
  ]);
  const bodies = answers.map(({ status, body }) => (status < 300 ? body : status));
  const views = steady(steady(zipObject(paths, bodies)), tallies);
  const output = pickBy(indices, (_, name) => !isStore(name));
  const stored = Object.keys(indices)
    .filter(isStore)
    .flatMap((name) => Object.values(indices[name].documents));
  return {
    comparable: {
      views,
      indices: mapValues(output, ({ mappings, aliases, documents }) => ({
        meta: steady(mappings._meta),
        fields: Object.keys(mappings.properties ?? {}),
        aliases,
        documents: inOrder(documents),
      })),
    },
    jobs: steady(pick(views, feature.views), RUN_STATE),
    isGreen: JSON.stringify(views).includes('"status":"green"'),
    stored: countBy(stored, ({ collection, id }) => `${collection}/${steady(id)}`),
    /** A model that has been replaced is no row: nobody sees it. */
    rows: Object.entries(output)
      .filter(([name]) => !name.includes('-models-'))
      .flatMap(([name, { documents }]) => Object.keys(documents).map((id) => `${name}/${id}`)),
  };
}

export type State = Awaited<ReturnType<typeof observe>>;
