import { readFileSync } from 'node:fs';
import { omit } from 'lodash';
import { testsOnOpenSearch } from '../../support/cluster_kind';
import { describeWithSharedData, sharedPath } from '../../support/shared_data';
import { useTransforms } from './harness';

/**
 * Percentiles of many values are estimates, which differ from one run to the next. Elasticsearch
 * 8.17 also interpolates between few values otherwise than 8.3, except at the median.
 */
const comparable = (rows: any[]) =>
  rows.map(({ pct, ...row }) => {
    if (!pct) return row;
    const values = testsOnOpenSearch() ? pct : pct[50];
    return { ...row, pct: [Object.keys(pct), row.requests <= 100 && values] };
  });

/** OpenSearch has its own name for an object with free keys. */
const inOneDialect = (mappings: object) =>
  JSON.parse(JSON.stringify(mappings).replaceAll('flat_object', 'flattened'));

describeWithSharedData('requests that Elasticsearch 8.3.3 has answered', () => {
  const transforms = useTransforms();
  const { tidemark, api, cluster } = transforms;
  const recorded = () =>
    readFileSync(sharedPath('data/elastic-results/transform.ndjson'), 'utf8')
      .replace(/(?<=["/[])weblogs/g, tidemark.name('weblogs'))
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));

  /** What each refusal must name. */
  const CAUSES: Record<string, RegExp> = {
    'upper-case id': /\[id\]/,
    'frequency too long': /highest permitted \[frequency\] is \[1h\]/,
    'name is both value and object': /field \[a\] cannot be both an object and a field/,
    'unsupported aggregation': /Unsupported aggregation type \[top_hits\]/,
    'pivot and latest': /exactly 1 function/,
    'page too small': /settings.max_page_search_size/,
  };

  function compareStats({ state, stats, checkpointing }: any, expected: any) {
    expect(state).toBe(expected.state);
    expect(Object.keys(stats)).toEqual(Object.keys(expected.stats));
    const { documents_processed, documents_indexed, documents_deleted } = expected.stats;
    expect(stats).toMatchObject({ documents_processed, documents_indexed, documents_deleted });
    expect(Object.keys(checkpointing)).toEqual(Object.keys(expected.checkpointing));
    expect(Object.keys(checkpointing.last)).toEqual(Object.keys(expected.checkpointing.last));
    expect(checkpointing.last.checkpoint).toBe(expected.checkpointing.last.checkpoint);
  }

  function compare(about: string, actual: any, expected: any) {
    const definition = (transform: object) => omit(transform, 'version', 'create_time', 'runner');
    if (CAUSES[about]) expect(actual.error.reason).toMatch(CAUSES[about]);
    else if (expected.error) expect(actual.error).toMatchObject(expected.error);
    else if (expected.preview) {
      expect(comparable(actual.preview)).toEqual(comparable(expected.preview));
      const [ours, theirs] = [actual, expected].map(({ generated_dest_index: index }) => ({
        ...index,
        mappings: inOneDialect(index.mappings.properties),
      }));
      // Elasticsearch leaves the fields of a latest destination to be guessed.
      if (Object.keys(theirs.mappings).length === 0) {
        theirs.mappings = expect.objectContaining({ remote_ip: { type: 'ip' } });
        theirs.settings.index['mapping.ignore_malformed'] = 'true';
      }
      expect(ours).toEqual(theirs);
    } else if (expected.hits) {
      const [ours, theirs] = [actual, expected].map(({ hits }) =>
        comparable(hits.hits.map((hit: any) => hit._source)),
      );
      expect(ours).toEqual(theirs);
    } else if (about === 'destination mapping') {
      const [ours, theirs] = [actual, expected].map((answer) =>
        inOneDialect(Object.values<any>(answer)[0].mappings.properties),
      );
      expect(ours).toEqual(theirs);
    } else if (about.includes('stats')) compareStats(actual.transforms[0], expected.transforms[0]);
    else if (expected.transforms) {
      expect(actual.count).toBe(expected.count);
      expect(actual.transforms.map(definition)).toEqual(expected.transforms.map(definition));
    } else expect(definition(actual)).toEqual(definition(expected));
  }

  it('get the same statuses, rows, mappings and answers', async () => {
    await transforms.loadWebLogs();
    for (const { about, request, status, response } of recorded()) {
      if (about === 'stats after the run') await transforms.reach('status', 1);
      if (about === 'continuous stats') await transforms.reach('live', 1);
      const client = request.path.startsWith('/_transform') ? api : cluster;
      const answer = await client.send(request.method, request.path, request.body);
      expect({ about, status: answer.status, error: answer.body.error }).toMatchObject({
        about,
        status,
      });
      compare(about, answer.body, response);
    }
  });
});
