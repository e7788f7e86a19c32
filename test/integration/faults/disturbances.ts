import { setTimeout as sleep } from 'node:timers/promises';
import { FAULTS } from '../../support/fault_proxy';
import type { Fault } from '../../support/fault_proxy';
import type { Stage } from './stage';
import type { Subject } from './subjects';

/** The moment of a fault: a request of `subject`'s, on its way from `server`. */
export interface Scene {
  stage: Stage;
  subject: Subject;
  server: Stage['servers'][number];
}

export interface Disturbance {
  name: string;
  /** The requests that it can strike: a job's searches, its writes, or those of its checkpoints. */
  strikes: Array<'search' | 'write' | 'checkpoint'>;
  begin(scene: Scene): Fault;
  /** What the job's messages must say before the fault is lifted. */
  reported?: RegExp;
  end?(scene: Scene): Promise<unknown>;
}

const ANYWHERE: Disturbance['strikes'] = ['search', 'write', 'checkpoint'];

const injected = (
  name: string,
  strikes: Disturbance['strikes'],
  fault: Fault,
  reported?: RegExp,
): Disturbance => ({
  name,
  strikes,
  reported,
  begin: () => fault,
});

const before =
  (act: (scene: Scene) => unknown) =>
  (scene: Scene): Fault =>
  async (forward) => {
    await act(scene);
    return forward();
  };

const setWriteBlock = ({ stage: { data } }: Scene, indices: string, value: true | null) =>
  data.cluster.put(`/${indices}/_settings?expand_wildcards=all`, {
    'index.blocks.read_only_allow_delete': value,
  });

const everyIndex = ({ stage: { data } }: Scene) => `${data.prefix}*,.${data.prefix}*`;

/** Long enough for the other server to take the job over and move on. */
const FROZEN_MS = 5000;

export const DISTURBANCES: Disturbance[] = [
  injected('429', ['search', 'write'], FAULTS.tooManyRequests, /es_rejected_execution/),
  injected('503', ['search', 'write'], FAULTS.unavailable, /master_not_discovered/),
  injected('circuit breaker', ['search'], FAULTS.circuitBreaker, /circuit_breaking/),
  injected('failed shard', ['search'], FAULTS.failedShard, /shards failed/),
  injected('rejected bulk item', ['write'], FAULTS.rejectedBulkItem, /injected rejection/),
  injected('no answer', ['search', 'write'], FAULTS.neverAnswers, /timed out/),
  injected('lost answer', ANYWHERE, FAULTS.lostAnswer),
  injected('refused checkpoint', ['checkpoint'], FAULTS.unavailable),
  {
    name: 'kill -9 before a request arrives',
    strikes: ANYWHERE,
    begin:
      ({ server }) =>
      () =>
        server.kill().then(() => 'drop'),
    end: ({ server }) => server.start(),
  },
  {
    name: 'kill -9 before an answer arrives',
    strikes: ANYWHERE,
    begin:
      ({ server }) =>
      (forward) =>
        forward()
          .then(server.kill)
          .then(() => 'drop'),
    end: ({ server }) => server.start(),
  },
  {
    name: 'a frozen server that wakes after its lease',
    strikes: ANYWHERE,
    begin:
      ({ server }) =>
      async (forward) => {
        server.signal('SIGSTOP');
        const [answer] = await Promise.all([forward(), sleep(FROZEN_MS)]).finally(() =>
          server.signal('SIGCONT'),
        );
        return answer;
      },
  },
  {
    name: 'a full disk',
    strikes: ['write'],
    begin: before((scene) => setWriteBlock(scene, everyIndex(scene), true)),
    reported: /read-only-allow-delete/,
    end: (scene) => setWriteBlock(scene, everyIndex(scene), null),
  },
  {
    name: 'a deleted source',
    strikes: ['search'],
    begin: before(({ subject }) => subject.source.delete()),
    reported: /no such index|matches no index/i,
    async end({ subject }) {
      await subject.source.restore();
      // As in Elasticsearch, a transform gives up on a missing source and must be started again.
      if ((await subject.progress()).health.status === 'red') await subject.startAgain?.();
    },
  },
];

/** Slow, so a run has only a few. */
export const CLUSTER_RESTART: Disturbance = {
  name: 'a cluster restart',
  strikes: ANYWHERE,
  begin: before(({ stage }) => stage.stopCluster()),
  end: ({ stage }) => stage.startCluster(),
};
