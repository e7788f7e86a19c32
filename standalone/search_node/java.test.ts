import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findJava } from './java';

const folder = mkdtempSync(join(tmpdir(), 'tidemark-java-'));
chmodSync(folder, 0o755);
afterAll(() => rmSync(folder, { recursive: true }));

function javaHome(version: string) {
  const home = join(folder, version);
  mkdirSync(join(home, 'bin'), { recursive: true });
  const report = `java.home = ${home}\njava.specification.version = ${version}`;
  writeFileSync(join(home, 'bin', 'java'), `#!/bin/sh\necho "${report}" >&2\n`, { mode: 0o755 });
  return home;
}

it('passes over a JAVA_HOME that is too new for a suitable Java on the PATH', () => {
  const env = { JAVA_HOME: javaHome('25'), PATH: join(javaHome('21'), 'bin') };
  expect(findJava(env).version).toBe(21);
});

it.each([
  ['25', 'is Java 25'],
  ['1.8', 'is Java 8'],
])('says why Java %s will not do', (version, reason) => {
  expect(() => findJava({ TIDEMARK_JAVA_HOME: javaHome(version) })).toThrow(reason);
});

it('says when there is no Java', () => {
  expect(() => findJava({ TIDEMARK_JAVA_HOME: folder })).toThrow('no Java was found');
});
