import fc from 'fast-check';
import { eventually } from '../../support/http';
import { CLUSTER_RESTART, DISTURBANCES } from './disturbances';
import { startStage } from './stage';
import { subjectsOn } from './subjects';

const COUNT = Number(process.env.TIDEMARK_FAULTS ?? DISTURBANCES.length + 1);
const SEED = Number(process.env.TIDEMARK_SEED ?? 1);
const FAULTS_PER_RESTART = 50;
const MINUTES = 60_000;

/** Every disturbance in turn, on every kind of job in turn, at a seeded moment. */
const SCHEDULE = fc
  .sample(fc.noBias(fc.tuple(fc.nat(), fc.nat(6))), { seed: SEED, numRuns: COUNT })
  .map(([pick, skip], n) => {
    const restarts = n % FAULTS_PER_RESTART === DISTURBANCES.length;
    const disturbance = restarts ? CLUSTER_RESTART : DISTURBANCES[n % DISTURBANCES.length];
    const kind = ['anomaly', 'rollup', 'transform'][(n + SEED) % 3];
    return {
      name: disturbance.name,
      disturbance,
      kind,
      skip,
      on: disturbance.strikes[pick % disturbance.strikes.length],
    };
  });

let stage;
let subjects;
const undisturbed = new Map();

const hasFinished = (subject) =>
  eventually(async () => {
    const { kind } = subject;
    expect({ kind, ...(await subject.progress()) }).toEqual({
      kind,
      isDone: true,
      health: { status: 'green' },
    });
  }, 2 * MINUTES);

function isRequestOf(subject, on, { method, path, body }) {
  if (on === 'search') return path.includes(subject.source.name) && path.includes('/_search');
  if (on === 'write') return path.includes(subject.writesTo) && path.includes('/_bulk');
  return method === 'PUT' && path.includes(`${subject.kind}_job`) && body.includes('"started');
}

/** Runs the jobs with the fault armed. Gives its scene, or undefined if they finished before it struck. */
async function runUntilStruck(jobs, subject, { disturbance, on }, skip) {
  await Promise.all(jobs.filter((job) => job !== subject).map((job) => job.start()));
  await subject.start();
  let scene;
  let left = skip + 1;
  let striking;
  for (const server of stage.servers) {
    const matches = (request) => isRequestOf(subject, on, request) && --left === 0;
    server.proxy.inject(matches, (...args) => {
      scene = { stage, subject, server };
      return (striking = disturbance.begin(scene)(...args));
    });
  }
  await eventually(async () =>
    expect(scene !== undefined || (await subject.progress()).isDone).toBe(true),
  );
  stage.servers.forEach(({ proxy }) => proxy.reset());
  await striking?.catch(() => undefined);
  return scene;
}

/** The health and messages that an operator would see, from either server. */
async function reportsOf(subject) {
  const views = stage.servers.map(async ({ api }) => [
    await api.get(`${subject.path}/_messages`),
    await subject.progress(api),
  ]);
  return JSON.stringify(await Promise.all(views));
}

beforeAll(async () => {
  stage = await startStage();
  subjects = subjectsOn(stage);
  for (const subject of subjects) {
    await subject.source.restore();
    await subject.start();
    await hasFinished(subject);
    undisturbed.set(subject, await subject.output());
    await subject.remove();
  }
}, 5 * MINUTES);
afterAll(() => stage.close(), MINUTES);

it('has output to compare with, anomalies among it', () => {
  for (const output of undisturbed.values()) expect(output.length).toBeGreaterThan(500);
  expect(
    undisturbed.get(subjects[0]).filter((row) => String(row).includes('"record"')).length,
  ).toBeGreaterThan(2);
});

async function checkReportThenLift({ reported, end }, scene) {
  try {
    if (reported)
      await eventually(async () => expect(await reportsOf(scene.subject)).toMatch(reported));
  } finally {
    await end?.(scene);
  }
}

/** One run of the jobs, which must end as an undisturbed one does. False if the fault never struck. */
async function survive(fault, skip) {
  const subject = subjects.find(({ kind }) => kind === fault.kind);
  const jobs = fault.disturbance === CLUSTER_RESTART ? subjects : [subject];
  try {
    const scene = await runUntilStruck(jobs, subject, fault, skip);
    if (scene) await checkReportThenLift(fault.disturbance, scene);
    for (const job of jobs) {
      await hasFinished(job);
      expect(await job.output()).toEqual(undisturbed.get(job));
    }
    return scene !== undefined;
  } finally {
    for (const job of jobs) await job.remove();
  }
}

it.each(SCHEDULE)(
  'fault $#: $name, at a $on of the $kind job, changes no output',
  async (fault) => {
    // A job may make fewer requests than were to be skipped.
    expect((await survive(fault, fault.skip)) || (await survive(fault, 0))).toBe(true);
    expect(stage.errors.splice(0)).toEqual([]);
    // Jest says nothing until the end, which in a soak is a long way off.
    if (process.env.TIDEMARK_FAULTS) process.stderr.write(`${expect.getState().currentTestName}\n`);
  },
  5 * MINUTES,
);
