import { eventually } from '../../test/support/http';
import { Lookout } from './lookout';

jest.mock('node:timers/promises', () => ({ setTimeout: async () => undefined }));

it("wakes every alert for a native job's start, though the first round fails", async () => {
  const value = { id: 'a', run: { state: 'started' }, definition: { config: {} } };
  const stored = { id: 'a', version: '1', text: JSON.stringify({ format: 3, value }) };
  const store = {
    list: jest.fn().mockRejectedValueOnce(new Error('down')).mockResolvedValue([stored]),
    get: async () => stored,
    replace: async () => '2',
  };
  const runtime = {
    host: { store, scheduler: { wake: jest.fn() } },
    cluster: () => ({ status: async () => ({ features: { anomaly: { native_api: true } } }) }),
    warnOnce: jest.fn(),
  };
  const lookout = new Lookout(runtime as any, { watches: [], contextOf: jest.fn() } as any);
  lookout.afterTurn('alert', true, new AbortController().signal);
  lookout.afterRequest(['/_ml/datafeeds/{id}/_start']);
  await eventually(() => expect(runtime.warnOnce).toHaveBeenCalled(), 5000);
  lookout.afterSweep([{ kind: 'alert', id: 'a' }]);
  await eventually(() => expect(runtime.host.scheduler.wake).toHaveBeenCalledTimes(1), 5000);
});
