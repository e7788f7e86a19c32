import { updateBody } from './update_body';

it('names only what differs, and says how to take away what was removed', () => {
  const source = { index: ['logs'] };
  const before = {
    source,
    description: 'Old',
    retention_policy: { time: {} },
    settings: { docs_per_second: 5, unattended: true },
  };
  expect(updateBody(before, { ...before })).toEqual({});
  expect(updateBody(before, { source, frequency: '5s', settings: { unattended: true } })).toEqual({
    description: '',
    frequency: '5s',
    retention_policy: null,
    settings: { docs_per_second: null },
  });
});
