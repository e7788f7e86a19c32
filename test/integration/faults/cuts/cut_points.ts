import type { Fault, ProxiedRequest } from '../../../support/fault_proxy';
import type { ServerProcess } from '../server_process';

const READING = /\/_(search|mget|field_caps|count|simulate\w*|has_privileges|preview|refresh)\b/;

export const isWrite = ({ method, path }: ProxiedRequest) =>
  method !== 'GET' && !READING.test(path);

/**
 * Only a write leaves a trace. To lose the answer to a read is not to have sent it, and to be
 * killed after a read is to be killed after the write before it: those cuts would be repeats.
 */
const WAYS = {
  'cut off before': { at: () => true, arrives: false, lasts: true, kills: false },
  'cut off after': { at: isWrite, arrives: true, lasts: true, kills: false },
  'killed after': { at: isWrite, arrives: true, lasts: true, kills: true },
  // With the cluster back at once, whatever a failing request does to tidy up takes effect.
  'one answer lost at': { at: () => true, arrives: true, lasts: false, kills: false },
};

export interface Cut {
  way: keyof typeof WAYS;
  /** How many of the requests that this way can strike pass first. */
  skip: number;
}

/** Every way to interrupt a request that, undisturbed, sent these to the cluster. */
export const cutsOf = (requests: ProxiedRequest[]) =>
  Object.entries(WAYS).flatMap(([way, { at }]) =>
    requests.filter(at).map((_, skip) => ({ way, skip }) as Cut),
  );

/** Arms a cut until the proxy is reset. `struck` tells which request it fell on. */
export function arm(server: ServerProcess, { way, skip }: Cut) {
  const { at, arrives, lasts, kills } = WAYS[way];
  const outcome = { struck: undefined as string | undefined, over: Promise.resolve(), kills };
  const strike: Fault = async (forward, { method, path }) => {
    outcome.struck = `${method} ${decodeURIComponent(path).replace(/[:?].*/, '')}`;
    if (lasts) server.proxy.inject(/./, async () => 'drop', Infinity);
    outcome.over = (async () => {
      if (arrives) await forward();
      if (kills) await server.kill();
    })();
    return outcome.over.then(() => 'drop');
  };
  server.proxy.inject((request) => at(request) && skip-- === 0, strike);
  return outcome;
}
