import fc from 'fast-check';
import { jobIdSchema } from '../../../common/schema';
import { suggestId } from './suggested_id';

const draft = (source: string, field: string) => ({
  analysis_config: { detectors: [{ function: 'mean', field_name: field }] },
  datafeed_config: { indices: [source] },
});

it('names a job after what it watches, avoiding the names in use', () => {
  expect(suggestId(draft('logs-*', 'http.Bytes'), ['logs-mean-http-bytes'])).toBe(
    'logs-mean-http-bytes-2',
  );
});

it('gives a valid id whatever the source and field are called', () => {
  const name = fc.string({ unit: 'grapheme', maxLength: 200, size: 'max' });
  fc.assert(
    fc.property(
      fc.oneof(name, fc.string({ size: 'large' })),
      name,
      (source, field) => jobIdSchema.safeParse(suggestId(draft(source, field), [])).success,
    ),
  );
});
