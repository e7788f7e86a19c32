import difference from 'lodash/difference';
import intersection from 'lodash/intersection';
import isEqual from 'lodash/isEqual';
import { eventually } from '../../../support/http';
import type { TestTidemark } from '../../../support/tidemark';
import { startServerProcess } from '../server_process';
import type { ServerProcess } from '../server_process';
import { CHANNELS } from './alert_cases';
import { NOW } from './case';
import type { Case, Feature, Given } from './case';
import { arm, cutsOf } from './cut_points';
import type { Cut } from './cut_points';
import { copyIndices, restoreIndices } from './indices';
import type { Indices } from './indices';
import { observe } from './state';
import type { State } from './state';

/** So long that no lease runs out, or is renewed, unless the clock skips. */
const LEASE_MS = 40_000;
const LATER = NOW + 5 * LEASE_MS;
/** By then the server has cleared away reservations and keys that nothing uses. */
const CLEARED_MS = 5 * LEASE_MS;
const SETTLE_MS = 3000;

/** "Already exists", "already started" and "not found". */
const ALREADY_DONE = [400, 404, 409];

/** Throws what Jest would, under a heading. */
function check(heading: string, assertion: () => void) {
  try {
    assertion();
  } catch (error) {
    throw new Error(`${heading}\n${error.message}`);
  }
}

/** A job is whole as it was, with all its rows, or as it will be, with none that are to go. */
function isWhole(now: State, before: State, after: State) {
  const toGo = difference(before.rows, after.rows);
  const left = intersection(toGo, now.rows);
  const wasChanged = !isEqual(before.jobs, after.jobs);
  if (isEqual(now.jobs, before.jobs)) return left.length === toGo.length || !wasChanged;
  return isEqual(now.jobs, after.jobs) && left.length === 0;
}

/** Sends one request again and again to the same starting point, and interrupts it. */
export class Rig {
  private readonly errors: string[] = [];
  private readonly copies = new Map<Given, { indices: Indices; names: object }>();
  private server: ServerProcess;

  constructor(private readonly data: TestTidemark) {}

  async open() {
    const settings = { indexPrefix: this.data.prefix, leaseMs: LEASE_MS, retryDelayMs: 50 };
    this.server = await startServerProcess(this.data.clusterUrl, settings, this.errors, CHANNELS);
  }

  async close() {
    await this.server.close();
    await this.data.close();
  }

  /** Runs the request undisturbed. Gives its cuts, and the means to try one. */
  async rehearse(feature: Feature, subject: Case) {
    const { api, proxy } = this.server;
    const look = () => observe(this.data, api, feature, subject.tallies);
    let names: object;
    const send = (request = subject.request, body = undefined) => {
      const [method, path] = request.replace(/{(\w+)}/g, (_, name) => names[name]).split(' ');
      return api.send(method, path, body);
    };
    const request = () => send(subject.request, subject.body);

    names = await this.arrange(feature, subject.given);
    const before = await look();
    proxy.reset();
    const answer = await request();
    const cuts = cutsOf([...proxy.requests]);
    expect(answer).toEqual({ status: 200, body: expect.anything() });
    await proxy.quiet();
    const after = await look();
    await this.passTime(CLEARED_MS);
    await subject.afterwards?.(api);
    await proxy.quiet(100);
    const end = await look();
    const toKeep = intersection(before.rows, after.rows, end.rows);
    const keepsRows = (heading: string, { rows }: State) =>
      check(heading, () => expect(difference(toKeep, rows)).toEqual([]));

    /** Where a caller looks to learn whether the request has landed. */
    const shown = (state: State) =>
      isEqual(before.jobs, after.jobs) ? state.comparable.views : state.jobs;

    const endsTheSame = async () => {
      const { comparable, stored } = await look();
      check('It ends otherwise', () => expect(comparable).toEqual(end.comparable));
      const leftovers = Object.keys(stored).filter((key) => stored[key] > (end.stored[key] ?? 0));
      if (leftovers.length > 0) throw new Error(`The store has leftovers: ${leftovers}`);
    };

    const retry = async (status: number | undefined) => {
      const now = await look();
      keepsRows('Rows are lost before the retry', now);
      const mustBeWhole = now.isGreen && !subject.setsGoing && !subject.staysGreen;
      if (mustBeWhole && !isWhole(now, before, after)) {
        check('Half changed, but green', () =>
          expect([now.jobs, now.rows]).toEqual([after.jobs, after.rows]),
        );
      }
      await this.passTime();
      const isAdded = subject.adds && !isEqual(shown(now), shown(before));
      const again = status === 200 || isAdded ? answer : await request();
      if (![200, ...ALREADY_DONE].includes(again.status)) expect(again).toEqual(answer);
      await this.passTime(CLEARED_MS);
      await subject.afterwards?.(api);
      await eventually(endsTheSame, SETTLE_MS).catch(({ message }) => {
        throw new Error(`${message}\nThe last answer was ${JSON.stringify(again).slice(0, 500)}`);
      });
    };

    const giveUp = async () => {
      await this.passTime();
      await send(subject.givingUp);
      keepsRows(`Rows are lost to ${subject.givingUp}`, await look());
    };

    /** Gives the cluster request that the cut fell on: none if fewer were sent this time. */
    const attempt = async (cut: Cut) => {
      let struck: string | undefined;
      for (const carryOn of subject.givingUp ? [retry, giveUp] : [retry]) {
        names = await this.arrange(feature, subject.given);
        const outcome = await this.interrupt(cut, request);
        struck = outcome.struck;
        try {
          check('The answer hides the failure', () =>
            expect([undefined, 200, 502, 503, 504]).toContain(outcome.status),
          );
          await carryOn(outcome.status);
          check('The server logged a bug', () => expect(this.errors.splice(0)).toEqual([]));
        } catch (error) {
          const heading = `${cut.way} #${cut.skip + 1}, ${struck}, answered ${outcome.status}`;
          throw new Error(`${heading}: ${error.message}`);
        }
      }
      return struck;
    };
    return { cuts, attempt };
  }

  private async interrupt(cut: Cut, request: () => Promise<{ status: number }>) {
    const { proxy } = this.server;
    const outcome = arm(this.server, cut);
    const answer = await request().catch(() => undefined);
    await outcome.over;
    proxy.reset();
    await outcome.over;
    await proxy.quiet();
    if (outcome.kills && outcome.struck) await this.server.start(LATER + SETTLE_MS);
    return { struck: outcome.struck, status: answer?.status };
  }

  /** Long enough for every lease to run out, and for the server to look for work. */
  private async passTime(ms = 2 * LEASE_MS) {
    await this.server.proxy.quiet();
    await this.server.skip(ms);
    await this.server.proxy.quiet();
  }

  /** Leaves a new server on what `given` brings about. That runs once, and is then copied back. */
  private async arrange({ removeNative }: Feature, given: Given) {
    const { data, server, copies } = this;
    await server.stop();
    await server.proxy.quiet(1);
    if (removeNative || !copies.has(given)) {
      await removeNative?.();
      await restoreIndices(data, {});
      await server.start(NOW);
      const names = (await given(server.api)) ?? {};
      await server.proxy.quiet();
      await server.stop();
      copies.set(given, { names, indices: await copyIndices(data) });
    } else {
      await restoreIndices(data, copies.get(given).indices);
    }
    await server.start(LATER);
    await server.proxy.quiet();
    server.proxy.reset();
    return copies.get(given).names;
  }
}
