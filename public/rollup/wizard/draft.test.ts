import { rollupConfigSchema } from '../../../common/rollup/job_config';
import { problemAt } from '../../components/problems';
import { cloneDraft, newDraft, problemsOf, toBody, withDefaults, withMetrics } from './draft';

const field = (name: string, type: string) => ({ name, types: [type], aggregatable: true });
const FIELDS = [field('ended', 'date'), field('@timestamp', 'date'), field('bytes', 'long')];

it('is a valid job once it has a source', () => {
  const draft = withDefaults(newDraft('Logs-*'), '@timestamp');
  expect(draft).toMatchObject({
    id: 'logs-rollup',
    rollup_index: 'rollup-logs',
    groups: { date_histogram: { field: '@timestamp' } },
  });
  expect(problemsOf(draft, FIELDS)).toEqual([]);
});

it('clones everything but the id and the rollup index', () => {
  const job = rollupConfigSchema.parse({
    index_pattern: 'logs-*,-logs-test',
    rollup_index: 'rolled',
    cron: '0 0 9 ? * MON-FRI',
    page_size: 17,
    timeout: '3m',
    repair_window: '2d',
    query: { term: { env: 'prod' } },
    groups: { date_histogram: { field: 'ended', calendar_interval: 'week', time_zone: '+05:30' } },
    metrics: [
      { field: 'bytes', metrics: ['sum', 'min'] },
      { field: 'bytes', metrics: ['avg'] },
    ],
  });
  const clone = withDefaults(cloneDraft({ ...job, id: 'a' }), '@timestamp');
  expect(clone.id).toBe('a-copy');
  expect(toBody(clone)).toEqual({ ...job, rollup_index: 'rolled-copy' });
});

it('files a field that the source lacks under the option that names it', () => {
  const draft = withMetrics(withDefaults(newDraft('*'), '@timestamp'), 'gone', ['max']);
  const problems = problemsOf(draft, FIELDS);
  expect(problemAt(problems, 'metrics')).toContain('name [gone]');
  expect(problemAt(problems, 'rollup_index')).toMatch(/^Index pattern would match/);
  expect(problemAt(problems, 'groups')).toBeUndefined();
  expect(withMetrics(draft, 'gone', []).metrics).toEqual([]);
});
