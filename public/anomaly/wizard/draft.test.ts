import { parseConsoleRequests } from '../../components/console_request';
import { withOption } from '../jobs/options';
import { ownChoicesAfter, applyRequests, problemsOf, withSplit } from './draft';

const draft = {
  future_option: { a: 1 },
  analysis_config: { detectors: [{ function: 'count', use_null: true }], influencers: ['user'] },
  datafeed_config: { indices: ['logs'] },
};
const paste = (text) => applyRequests(draft, parseConsoleRequests(text));

it('keeps unknown options through form edits, and names them as problems', () => {
  const edited = withSplit(
    withOption(draft, 'model_plot_config.enabled', true),
    'partition_field_name',
    'host',
  );
  expect(edited).toMatchObject({
    future_option: { a: 1 },
    analysis_config: { detectors: [{ use_null: true }] },
  });
  expect(problemsOf(edited).map(({ field }) => field)).toContain('future_option');
});

it('is unchanged once a split or an option is set and cleared again', () => {
  const split = withSplit(draft, 'by_field_name', 'host');
  expect(split.analysis_config.influencers).toEqual(['user', 'host']);
  expect(withSplit(split, 'by_field_name', undefined)).toEqual(draft);
  expect(withOption(withOption(draft, 'a.b.c', 1), 'a.b.c', undefined)).toEqual(draft);
});

it('keeps the datafeed when only a job is pasted, and refuses what the form could not show', () => {
  expect(paste('PUT _ml/anomaly_detectors/a\n{"analysis_config":{"detectors":[]}}')).toMatchObject({
    job_id: 'a',
    datafeed_config: { indices: ['logs'] },
  });
  expect(() => paste('PUT _transform/a\n{}')).toThrow('does not create an anomaly job');
  expect(() => paste('{"analysis_config":{"detectors":"count"}}')).toThrow(
    'analysis_config.detectors',
  );
});

it('leaves suggestions open after a JSON edit, unless the edit changes the analysis', () => {
  const own = { analysis_config: { detectors: [{ function: 'count' }] } };
  const shown = {
    job_id: 'logs-count',
    analysis_config: { ...own.analysis_config, bucket_span: '1h' },
  };
  expect(ownChoicesAfter({ ...shown, description: 'a' }, shown, own)).toEqual({
    ...own,
    description: 'a',
  });
  expect(ownChoicesAfter({ ...shown, job_id: 'mine' }, shown, own)).toEqual({
    ...own,
    job_id: 'mine',
  });
  const pasted = {
    ...shown,
    analysis_config: { bucket_span: '1h', detectors: [{ function: 'rare' }] },
  };
  expect(ownChoicesAfter(pasted, shown, own)).toEqual(pasted);
});
