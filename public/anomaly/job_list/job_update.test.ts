import { withOption } from '../jobs/options';
import { updatesBetween } from './job_update';

it('sends only what an edit changed, and refuses a removal that would be ignored', () => {
  const before = {
    description: 'a',
    results_retention_days: 5,
    datafeed_config: { scroll_size: 1 },
  };
  expect(updatesBetween(before, withOption(before, 'description', undefined))).toEqual({
    job: { description: '' },
  });
  expect(() =>
    updatesBetween(before, withOption(before, 'results_retention_days', undefined)),
  ).toThrow('cannot be removed');
});
