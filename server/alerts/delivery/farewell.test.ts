import { jobRecords } from '../../jobs/job_record';
import { callCouriers, COURIER } from './calls';
import { courierKind } from './courier';
import { takeLeave } from './farewell';
import { Outbox } from './outbox';

function storeInMemory() {
  const documents = new Map<string, { id: string; text: string; version: string }>();
  let writes = 0;
  const write = async (collection: string, id: string, text: string, version?: string) => {
    if (documents.get(`${collection}/${id}`)?.version !== version) return undefined;
    documents.set(`${collection}/${id}`, { id, text, version: `${++writes}` });
    return `${writes}`;
  };
  return {
    get: async (collection: string, id: string) => documents.get(`${collection}/${id}`),
    delete: async (collection: string, id: string) => void documents.delete(`${collection}/${id}`),
    create: write,
    replace: write,
  };
}

it('closes a thread whose opening is recorded in the middle of the deletion', async () => {
  const store = storeInMemory();
  const heard: string[] = [];
  let [arrive, answer] = [() => {}, () => {}];
  const arrived = new Promise<void>((resolve) => (arrive = resolve));
  const answered = new Promise<void>((resolve) => (answer = resolve));
  async function send({ event }) {
    heard.push(event);
    arrive();
    await answered;
    return { status: 'sent' };
  }
  const outreach = { channels: new Map([['ops', { send }]]), linkTo: () => '' };
  const host: any = { store, outreach, scheduler: { wake: jest.fn() } };
  async function deliver() {
    const job = await jobRecords(host.store, COURIER).get('ops');
    await courierKind(host).step({ ...job, store, signal: {}, settings: {} } as any);
  }
  const letter: any = {
    number: 1,
    event: { event_id: 'e', event: 'opened', thread_id: 't', timestamp: Date.now() },
    deliveries: [{ channel: 'ops', state: 'pending', attempts: 0 }],
  };
  await new Outbox(host.store).post('a', 'u', [letter]);
  await callCouriers(host, 'a', [letter]);

  const sending = deliver();
  await arrived;
  const deleteOnceRecorded = async (collection: string, id: string) => {
    answer();
    await sending;
    await store.delete(collection, id);
  };
  await takeLeave({ ...host, store: { ...store, delete: deleteOnceRecorded } }, 'a');
  await deliver();
  expect(heard).toEqual(['opened', 'resolved']);
});
