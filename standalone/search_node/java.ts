import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { nodeAccount } from './account';

const OLDEST = 11;
/** Java 24 dropped the security manager that OpenSearch 2 runs under. */
const NEWEST = 23;

export interface Java {
  command: string;
  home: string;
  version: number;
}

const commandIn = (home: string) => join(home, 'bin', 'java');
const subfolders = (folder: string) =>
  existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : [];

function candidates(env: NodeJS.ProcessEnv): string[] {
  if (env.TIDEMARK_JAVA_HOME) return [commandIn(env.TIDEMARK_JAVA_HOME)];
  const installed = [
    ...subfolders('/usr/lib/jvm'),
    ...subfolders('/Library/Java/JavaVirtualMachines').map((jdk) => join(jdk, 'Contents/Home')),
    ...subfolders(join(homedir(), '.sdkman/candidates/java')),
  ];
  return [
    ...(env.JAVA_HOME ? [commandIn(env.JAVA_HOME)] : []),
    'java',
    ...installed.map(commandIn),
  ];
}

function inspect(command: string, env: NodeJS.ProcessEnv): Java | undefined {
  const { stderr } = spawnSync(command, ['-XshowSettings:properties', '-version'], {
    env,
    encoding: 'utf8',
    timeout: 20_000,
  });
  const version = /(?:specification\.version = |version ")(?:1\.)?(\d+)/.exec(stderr ?? '')?.[1];
  if (!version) return undefined;
  const home = /java\.home = (.+)/.exec(stderr)?.[1]?.trim() ?? join(command, '../..');
  return { command: commandIn(home), home, version: Number(version) };
}

const nodeCanRun = ({ command }: Java) =>
  !nodeAccount || spawnSync(command, ['-version'], nodeAccount).status === 0;

/** The first Java that can run the node: in JAVA_HOME, on the PATH, or in the usual places. */
export function findJava(env = process.env): Java {
  let problem: string | undefined;
  for (const command of candidates(env)) {
    const java = inspect(command, env);
    if (!java) continue;
    if (java.version < OLDEST || java.version > NEWEST) {
      problem ??= `${java.home} is Java ${java.version}`;
    } else if (nodeCanRun(java)) return java;
    else problem ??= `the user nobody, who runs it in place of root, cannot run ${java.command}`;
  }
  const variable = env.TIDEMARK_JAVA_HOME ? 'TIDEMARK_JAVA_HOME' : 'JAVA_HOME';
  throw new Error(
    `The local search node needs Java ${OLDEST} to ${NEWEST}, but ${problem ?? 'no Java was found'}: install Java 17 and point ${variable} at it, or use an existing cluster with --elasticsearch URL.`,
  );
}
