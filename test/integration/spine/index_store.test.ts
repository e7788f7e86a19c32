import { path } from '../../../server/cluster/path';
import { connect } from '../../../standalone/server/connection';
import { IndexStore } from '../../../standalone/server/index_store';
import { testClusterUrl, useTidemark } from '../../support/tidemark';

const tidemark = useTidemark();

it('still works after its index was deleted under a worker that then saved', async () => {
  const { cluster, close } = await connect({ url: testClusterUrl() });
  const index = `.${tidemark.prefix}-deleted-store`;
  const store = new IndexStore(cluster, index);
  try {
    const version = await store.create('jobs', 'old', 'first');
    await cluster.request('DELETE', path`/${index}`);
    expect(await store.replace('jobs', 'old', 'second', version!)).toBeUndefined();

    await store.create('jobs', 'new', 'text');
    expect(await store.list('jobs')).toMatchObject([{ id: 'new', text: 'text' }]);
  } finally {
    await close();
  }
});
