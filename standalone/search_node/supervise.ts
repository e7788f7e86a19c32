import { spawn } from 'node:child_process';

const KEPT_OUTPUT = 64 * 1024;
const GRACE_MS = 15_000;
export const COMMAND_NOT_FOUND = 127;

/**
 * Runs between us and the command. Its standard input closes when we end, however we end, so not
 * even `kill -9` leaves the command behind.
 */
const WATCHDOG = `
const { command, args, options } = JSON.parse(process.argv[1]);
const child = require('node:child_process').spawn(command, args, { ...options, stdio: ['ignore', 1, 2] });
child.on('error', () => process.exit(${COMMAND_NOT_FOUND}));
child.on('exit', (code) => process.exit(code ?? 1));
const stop = () => { child.kill(); setTimeout(() => child.kill('SIGKILL'), ${GRACE_MS}); };
process.on('SIGTERM', stop).on('SIGINT', stop).on('SIGHUP', stop);
process.stdin.on('data', stop).on('close', () => child.kill('SIGKILL'));
`;

interface Options {
  cwd: string;
  env: NodeJS.ProcessEnv;
  uid?: number;
  gid?: number;
  shell?: boolean;
}

export interface Supervised {
  /** Resolves with the exit code. */
  exited: Promise<number>;
  /** The end of what the command has printed. */
  output(): string;
  /** Asks the command to end, and waits until it has. */
  stop(): Promise<void>;
  /** Ends the command at once. */
  kill(): Promise<void>;
}

export function supervise(command: string, args: string[], options: Options): Supervised {
  const { env, ...rest } = options;
  // Its own process group keeps Ctrl-C from the command until we have finished with it.
  const watchdog = spawn(
    process.execPath,
    ['-e', WATCHDOG, JSON.stringify({ command, args, options: rest })],
    { env: { ...env, NODE_OPTIONS: '' }, detached: true, windowsHide: true },
  );
  let output = '';
  const keep = (chunk: Buffer) => (output = (output + chunk.toString()).slice(-KEPT_OUTPUT));
  watchdog.stdout.on('data', keep);
  watchdog.stderr.on('data', keep);
  // A command that has already ended cannot be told to.
  watchdog.stdin.on('error', () => undefined);
  const exited = new Promise<number>((resolve) => {
    watchdog.on('close', (code) => resolve(code ?? 1)).on('error', () => resolve(1));
  });
  return {
    exited,
    output: () => output,
    async stop() {
      watchdog.stdin.write('stop');
      await exited;
    },
    async kill() {
      watchdog.stdin.destroy();
      await exited;
    },
  };
}
