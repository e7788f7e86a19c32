import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, TidemarkError } from '../common/errors';
import { isJsonObject } from '../common/json';
import { admittingCouriers } from './alerts/delivery/calls';
import { courierKind } from './alerts/delivery/courier';
import { alertKind } from './alerts/kind';
import { Lookout } from './alerts/lookout';
import { anomalyKind } from './anomaly/kind';
import type { Cluster } from './cluster/cluster';
import { ProductHeader } from './cluster/product_header';
import type { JobKind } from './jobs/job_kind';
import { clearLeftovers } from './jobs/leftovers';
import { handOverJobs } from './jobs/placement';
import { findRunningJobs, runJob } from './jobs/run_job';
import { keyOf, Runtime } from './jobs/runtime';
import type { Turn } from './jobs/worker';
import type { Caller, Host, JobRef } from './ports';
import { backgroundContext, createContext } from './request_context';
import type { RequestContext } from './request_context';
import { rollupKind } from './rollup/kind';
import { errorAnswer, readWishes, successAnswer, TextAnswer } from './routes/http/answers';
import type { Answer, Wishes } from './routes/http/answers';
import { plainRequest } from './routes/route';
import type { RawRequest, Route } from './routes/route';
import { reportingTo } from './store/collection';
import { transformKind } from './transform/kind';
import { WATCHES } from './watched_jobs';

const HAND_OVER_MS = 3000;
const LEASES_BETWEEN_CLEARINGS = 4;

/** What a host calls: to answer a request, and to give a job its turn. */
export class Product {
  private readonly runtime: Runtime;
  private readonly kinds: JobKind[];
  private readonly lookout: Lookout;
  private readonly productHeader = new ProductHeader();
  private nextClearing = 0;

  constructor(private readonly host: Host) {
    this.runtime = new Runtime({
      ...host,
      transport: this.productHeader.listenTo(host.transport),
      credentials: admittingCouriers(host.credentials),
    });
    const contextOf = (cluster: Cluster) => backgroundContext(this.runtime, cluster);
    const surroundings = { host, watches: WATCHES, contextOf };
    const alertKinds = [alertKind(surroundings), courierKind(host)];
    this.kinds = [anomalyKind, rollupKind, transformKind, ...alertKinds];
    this.lookout = new Lookout(this.runtime, surroundings);
  }

  /** Never throws. `hungUp` aborts when the caller leaves. */
  async answer(
    route: Route,
    request: RawRequest,
    caller: Caller,
    hungUp: AbortSignal,
  ): Promise<Answer> {
    const answer = await this.handle(route, request, caller, hungUp);
    return { ...answer, headers: { ...answer.headers, ...this.productHeader.heard } };
  }

  /** For work that the host does on someone's behalf outside a request. */
  contextFor(caller: Caller, signal: AbortSignal): RequestContext {
    setMaxListeners(0, signal);
    return createContext(this.runtime, caller, signal);
  }

  /**
   * Returns when to call again, in epoch milliseconds, or undefined if the job is not running.
   * Throws when the store cannot be reached: call again a little later.
   */
  async runJob({ kind: name, id }: JobRef, turn: Turn): Promise<number | undefined> {
    const kind = this.kinds.find((candidate) => candidate.name === name);
    const next = kind && (await runJob(this.runtime, kind, id, turn));
    this.lookout.afterTurn(name, next !== undefined, turn.signal);
    return next;
  }

  /** Every running job and when it is due, for a scheduler to sweep up any it has missed. */
  async runningJobs() {
    if (Date.now() >= this.nextClearing) {
      this.nextClearing = Date.now() + LEASES_BETWEEN_CLEARINGS * this.host.settings.leaseMs;
      await clearLeftovers(this.runtime).catch((error: unknown) =>
        this.runtime.warnOnce(`Could not clear leftovers: ${messageOf(error)}`),
      );
    }
    const running = await findRunningJobs(
      this.runtime,
      this.kinds.map(({ name }) => name),
    );
    this.lookout.afterSweep(running);
    return running;
  }

  /** Whether this server holds the job's model, and so should give it its next turn. */
  holds(job: JobRef): boolean {
    return this.runtime.threads.holds(keyOf(job));
  }

  /** Comes after the scheduler has stopped. */
  async close(): Promise<void> {
    // Without the cluster, the other servers simply wait a little longer.
    const handedOver = handOverJobs(this.runtime, anomalyKind.name).catch(() => undefined);
    await Promise.all([
      Promise.race([handedOver, sleep(HAND_OVER_MS, undefined, { ref: false })]),
      this.runtime.threads.close(),
    ]);
  }

  private async handle(route: Route, request: RawRequest, caller: Caller, hungUp: AbortSignal) {
    const signal = route.privilege === 'read' ? hungUp : new AbortController().signal;
    setMaxListeners(0, signal);
    let wishes: Wishes | undefined;
    try {
      wishes = readWishes(request.query, request.headers.accept);
      const unreadable = new Set<string>();
      const store = reportingTo(this.host.store, (problem) => {
        unreadable.add(problem);
        this.runtime.warnOnce(problem);
      });
      const context = createContext(this.runtime, caller, signal, store);
      const body = await route.handle(context, await plainRequest(request));
      if (!this.productHeader.heard) await context.cluster.status().catch(() => undefined);
      if (route.privilege === 'write') this.lookout.afterRequest(route.paths);
      if (body instanceof TextAnswer) return successAnswer(body, wishes);
      const tells = unreadable.size > 0 && route.privilege === 'read' && isJsonObject(body);
      return successAnswer(tells ? { ...body, unreadable: [...unreadable] } : body, wishes);
    } catch (thrown) {
      return errorAnswer(this.toKnownError(thrown, signal), wishes);
    }
  }

  private toKnownError(thrown: unknown, signal: AbortSignal): TidemarkError {
    if (thrown instanceof TidemarkError) return thrown;
    if (signal.aborted) return new TidemarkError(400, 'task_cancelled_exception', 'Cancelled');
    this.host.logger.error((thrown as Error).stack ?? messageOf(thrown));
    return new TidemarkError(
      500,
      'exception',
      `Tidemark failed unexpectedly: ${messageOf(thrown)}`,
    );
  }
}
