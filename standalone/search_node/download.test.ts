import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { download, sha1 } from './download';

let folder: string;
beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'tidemark-maven-'))));
afterEach(() => rmSync(folder, { recursive: true }));

/** Downloads with a `mvn` that runs the script, or with none. */
function downloadWith(script?: string) {
  if (script) writeFileSync(join(folder, 'mvn'), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  const environment = jest.replaceProperty(process, 'env', { PATH: folder });
  return download('', folder, { command: 'java', home: '/', version: 17 }).finally(() =>
    environment.restore(),
  );
}

it('says that Maven is missing', async () => {
  await expect(downloadWith()).rejects.toThrow('mvn is not on the PATH');
});

it.each([
  ['Checksum validation failed, expected 1 but is 2', 'a:b:jar:1 arrived damaged'],
  ['Connection refused', 'could not download a:b:jar:1: check the network'],
])('explains [%s]', async (cause, sentence) => {
  const error = `[ERROR] Could not transfer artifact a:b:jar:1 from/to central: ${cause}`;
  await expect(downloadWith(`echo "${error}"; exit 1`)).rejects.toThrow(sentence);
});

it("names a file that was damaged in Maven's own store", async () => {
  const jar = join(folder, 'geo.jar');
  writeFileSync(jar, 'cut sh');
  writeFileSync(`${jar}.sha1`, sha1('cut short'));
  await expect(downloadWith(`echo ${jar} > files.txt`)).rejects.toThrow(`${jar} is damaged`);
});
