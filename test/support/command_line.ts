import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const BIN = resolve(__dirname, '../../bin/tidemark.js');

/** Runs `tidemark` as a process, without the settings of whoever runs the tests. */
export function startCommand(args: string[], env: Record<string, string> = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^TIDEMARK_(?!JAVA_HOME|CACHE_DIR)/.test(name),
  );
  const child = spawn(process.execPath, [BIN, ...args], {
    env: { ...Object.fromEntries(inherited), ...env },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (chunk) => (output.stdout += chunk));
  child.stderr.on('data', (chunk) => (output.stderr += chunk));
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));

  /** The first group of the pattern, once the command has printed it. */
  async function printed(pattern: RegExp): Promise<string> {
    for (;;) {
      const match = pattern.exec(output.stdout + output.stderr);
      if (match) return match[1] ?? match[0];
      const result = await Promise.race([ended, sleep(50)]);
      if (result && !pattern.test(result.stdout + result.stderr)) {
        throw new Error(`tidemark ended early:\n${result.stderr}`);
      }
    }
  }
  return { child, ended, printed };
}

export function runCommand(
  args: string[],
  input: string | Buffer = '',
  env?: Record<string, string>,
) {
  const { child, ended } = startCommand(args, env);
  child.stdin.on('error', () => undefined).end(input);
  return ended;
}
