import { useTidemark } from '../../support/tidemark';

const { internal } = useTidemark();

const pattern = { title: 'Hourly', rollup_index: 'rolled', raw_indices: [], time_field: 'time' };

it('refuses to overwrite a change that the saver has not seen', async () => {
  const { id, revision } = await internal.post('/saved/patterns', pattern);
  const saveAs = (title) =>
    internal.send('PUT', `/saved/patterns/${id}?revision=${revision}`, { ...pattern, title });

  expect((await saveAs('First')).status).toBe(200);
  expect(await saveAs('Second')).toMatchObject({ status: 409 });
  expect(await internal.get('/saved/patterns')).toMatchObject([{ content: { title: 'First' } }]);
});

it('refuses to delete what something else shows, and names that', async () => {
  const { id: pattern_id } = await internal.post('/saved/patterns', pattern);
  const chart = { title: 'Total', pattern_id, type: 'metric', measures: [{ metric: 'count' }] };
  const { id: visualization_id } = await internal.post('/saved/visualizations', chart);
  const panels = [
    { id: '1', width: 6, height: 3, content: { kind: 'visualization', visualization_id } },
  ];
  const dashboard = await internal.post('/saved/dashboards', {
    title: 'Board',
    panels,
    filters: [],
  });

  await expect(internal.delete(`/saved/patterns/${pattern_id}`)).rejects.toThrow('used by [Total]');
  await expect(internal.delete(`/saved/visualizations/${visualization_id}`)).rejects.toThrow(
    'used by [Board]',
  );
  await internal.delete(`/saved/dashboards/${dashboard.id}`);
  await internal.delete(`/saved/visualizations/${visualization_id}`);
  expect(await internal.get('/saved/visualizations')).toEqual([]);
});
