import { eventually } from '../../test/support/http';
import { TaskScheduler } from './task_scheduler';

const HOUR = 3_600_000;

/** Task Manager as its contract describes it, polled by the test. */
function createTasks() {
  const stored = new Map<string, { status: string; runAt: Date }>();
  let definition: any;
  return {
    stored,
    registerTaskDefinitions: (definitions: any) => ([definition] = Object.values(definitions)),
    ensureScheduled: async ({ id }: any) => stored.set(id, { status: 'idle', runAt: new Date() }),
    removeIfExists: async (id: string) => void stored.delete(id),
    get: async (id: string) => stored.get(id) ?? Promise.reject({ output: { statusCode: 404 } }),
    async runSoon(id: string) {
      if (stored.get(id)!.status !== 'idle') throw new Error('It is running');
      stored.set(id, { status: 'idle', runAt: new Date() });
    },
    /** Runs the tasks that are due. `beforeSaving` comes after a task's last look at the jobs. */
    poll(beforeSaving = async () => {}) {
      const due = [...stored].filter(([, t]) => t.status === 'idle' && +t.runAt <= Date.now());
      return Promise.all(
        due.map(async ([id, task]) => {
          task.status = 'running';
          const { runAt } = await definition.createTaskRunner().run();
          await beforeSaving();
          stored.set(id, { status: 'idle', runAt });
        }),
      );
    },
  };
}

/** Jobs by id and due time. A job that has had its turn rests for an hour. */
function createRunner(work = async (_id: string, _signal: AbortSignal) => {}) {
  const dueAt = new Map<string, number>();
  const turns: string[] = [];
  return {
    dueAt,
    turns,
    holds: () => false,
    runningJobs: async () => [...dueAt].map(([id, runAt]) => ({ kind: 'test', id, runAt })),
    async runJob({ id }: any, { signal }: any) {
      if (dueAt.get(id)! <= Date.now()) {
        dueAt.set(id, Date.now() + HOUR);
        turns.push(id);
        await work(id, signal);
      }
      return dueAt.get(id);
    },
  };
}

const started: TaskScheduler[] = [];
afterEach(() => Promise.all(started.splice(0).map((scheduler) => scheduler.stop())));

async function start(workers: number, runner = createRunner(), tasks = createTasks()) {
  const warnings: string[] = [];
  const logger = { info() {}, error() {}, warn: (message: string) => warnings.push(message) };
  const scheduler = new TaskScheduler(logger, workers);
  started.push(scheduler);
  scheduler.register(tasks);
  scheduler.start(tasks, runner);
  await eventually(() => expect(tasks.stored.size).toBe(workers));
  return { scheduler, tasks, runner, warnings };
}

test('many jobs take no more workers than are allowed, and the longest overdue goes first', async () => {
  let busy = 0;
  let mostBusy = 0;
  const runner = createRunner(async () => {
    mostBusy = Math.max(mostBusy, ++busy);
    await new Promise(setImmediate);
    busy--;
  });
  for (let job = 0; job < 200; job++) runner.dueAt.set(`job-${job}`, 1000 - job);
  const { tasks } = await start(3, runner);
  await tasks.poll();
  expect(new Set(runner.turns).size).toBe(200);
  expect(runner.turns[0]).toBe('job-199');
  expect(mostBusy).toBe(3);
});

test('a job that is started while the only task is ending does not wait out its rest', async () => {
  const { scheduler, tasks, runner } = await start(1);
  await tasks.poll(async () => {
    runner.dueAt.set('late', 0);
    await scheduler.wake();
    await new Promise(setImmediate);
  });
  await eventually(async () => {
    await tasks.poll();
    expect(runner.turns).toEqual(['late']);
  }, 15_000);
});

test('a task comes back when the next job is due', async () => {
  const { tasks, runner } = await start(1);
  runner.dueAt.set('soon', Date.now() + 20_000);
  await tasks.poll();
  expect([...tasks.stored.values()][0]!.runAt.getTime()).toBe(runner.dueAt.get('soon'));
});

test('a job that cannot be run holds up no other', async () => {
  const runner = createRunner(async (id) => {
    if (id === 'broken') throw new Error('No store');
  });
  runner.dueAt.set('broken', 0).set('sound', 1);
  const { tasks, warnings } = await start(1, runner);
  await tasks.poll();
  expect(runner.turns).toEqual(['broken', 'sound']);
  expect(warnings).toEqual(['Jobs are waiting: No store']);
});

test('a job whose model is here goes on without a task, until the model is gone', async () => {
  const runner = createRunner(async (id) => void runner.dueAt.set(id, Date.now() + 5));
  runner.holds = () => runner.turns.length > 0 && runner.turns.length < 4;
  runner.dueAt.set('resident', 0);
  const { tasks } = await start(1, runner);
  await tasks.poll();
  await eventually(() => {
    expect(runner.turns).toHaveLength(4);
    expect([...tasks.stored.values()][0]!.runAt.getTime()).toBeLessThanOrEqual(Date.now());
  });
});

test('lowering the number of workers removes the surplus tasks', async () => {
  const { tasks, runner } = await start(4);
  await start(2, runner, tasks);
  expect([...tasks.stored.keys()]).toEqual(['tidemark:worker:0', 'tidemark:worker:1']);
});

test('stopping cancels the step in hand and starts no other', async () => {
  const runner = createRunner(
    (_id, signal) => new Promise((resolve) => signal.addEventListener('abort', () => resolve())),
  );
  runner.dueAt.set('first', 0).set('second', 1);
  const { scheduler, tasks } = await start(1, runner);
  const polled = tasks.poll();
  await eventually(() => expect(runner.turns).toHaveLength(1));
  await Promise.all([scheduler.stop(), polled]);
  expect(runner.turns).toEqual(['first']);
});
