import { createHash } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import type { Java } from './java';
import { COMMAND_NOT_FOUND, supervise } from './supervise';

export const sha1 = (content: Buffer | string) => createHash('sha1').update(content).digest('hex');

const readText = (path: string) => readFile(path, 'utf8').catch(() => '');

/** Maven checks a file as it arrives, but not when it later takes it from its own store. */
async function checkDownloads(files: string[]) {
  for (const file of files) {
    const expected = /[\da-f]{40}/.exec(await readText(`${file}.sha1`))?.[0];
    if (expected && expected !== sha1(await readFile(file))) {
      throw new Error(`The download ${file} is damaged: delete it and start again.`);
    }
  }
}

function explainFailure(code: number, output: string): string {
  if (code === COMMAND_NOT_FOUND || /is not recognized as/.test(output)) {
    return 'Maven is needed to download the local search node, but mvn is not on the PATH: install Maven, or use an existing cluster with --elasticsearch URL.';
  }
  const errors = /\[ERROR\] (.+)/.exec(output)?.[1] ?? output.trim().split('\n')[0] ?? '';
  const artifact = /(?:transfer|find|descriptor for|and the) (?:artifact )?(\S+:\S+:\S+?):? /.exec(
    errors,
  )?.[1];
  if (/checksum validation failed/i.test(output)) {
    return `The download of ${artifact ?? 'the local search node'} arrived damaged, with a wrong checksum: try again, or check the mirror in Maven's settings.xml.`;
  }
  if (/could not be resolved|Could not (transfer|find|resolve)|offline mode/.test(errors)) {
    return `Maven could not download ${artifact ?? 'the local search node'}: check the network, and the proxy and mirror in Maven's settings.xml.`;
  }
  return `Maven could not fetch the local search node: ${errors.replace(/ -> \[Help \d\]/, '')}`;
}

/** Has Maven fetch the pom's files and unpack the server in `folder`. Returns the files. */
export async function download(pom: string, folder: string, java: Java, signal?: AbortSignal) {
  await writeFile(join(folder, 'pom.xml'), pom);
  signal?.throwIfAborted();
  // Without --update-snapshots, Maven would remember a failed download for a day.
  const maven = supervise('mvn', ['-B', '-q', '--strict-checksums', '--update-snapshots'], {
    cwd: folder,
    env: { ...process.env, JAVA_HOME: java.home },
    shell: process.platform === 'win32',
  });
  signal?.addEventListener('abort', maven.kill);
  const code = await maven.exited;
  signal?.removeEventListener('abort', maven.kill);
  signal?.throwIfAborted();

  const files = (await readText(join(folder, 'files.txt'))).trim().split(delimiter).filter(Boolean);
  await checkDownloads(files);
  if (code !== 0) throw new Error(explainFailure(code, maven.output()));
  return files;
}
