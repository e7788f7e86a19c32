import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

function check(files: Record<string, string>) {
  const root = mkdtempSync(join(tmpdir(), 'tidemark-imports-'));
  for (const [path, source] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), source);
  }
  const script = join(__dirname, 'check_imports.js');
  const { status, stderr } = spawnSync(process.execPath, [script, root], { encoding: 'utf8' });
  rmSync(root, { recursive: true });
  return { status, headings: stderr.match(/^\S.*(?=:$)/gm)?.sort() ?? stderr };
}

test('refuses circles of files, types, lazy imports and folders', () => {
  expect(
    check({
      'common/files/a.ts': "import './b';",
      'common/files/b.ts': "export * from './a';",
      'common/types/a.ts': "import type { B } from './b'; export type A = B[];",
      'common/types/b.ts': "import type { A } from './a'; export type B = { a: A };",
      'public/lazy/a.tsx': "export const load = () => import('./b');",
      'public/lazy/b.tsx': "import './a';",
      // In these two, no file leads back to itself.
      'server/left/a.ts': "import '../right/deep/b';",
      'server/left/b.ts': '',
      'server/right/a.ts': "import '../left/b';",
      'server/right/deep/b.ts': '',
      'standalone/file.ts': "import './folder/a';",
      'standalone/folder/a.ts': '',
      'standalone/folder/b.ts': "import '../file';",
    }),
  ).toEqual({
    status: 1,
    headings: [
      'Circle among common/files/a.ts, common/files/b.ts',
      'Circle among common/types/a.ts, common/types/b.ts',
      'Circle among public/lazy/a.tsx, public/lazy/b.tsx',
      'Circle among server/left, server/right',
      'Circle among standalone/file.ts, standalone/folder',
    ],
  });
});

const ALLOWED = {
  'public/anomaly/index.ts': "export * from './chart';",
  'public/anomaly/chart.ts': '',
  'public/dashboard/page.ts': "import '../anomaly';",
  'server/anomaly/detection/engine.ts': "import 'node:zlib';",
  'server/kibana/host.ts': "import '@kbn/core/server';",
  'server/rollup/service.ts': "import './search/plan';",
  'server/rollup/search/plan.ts': '',
  'server/rollup/search/plan.test.ts': "import '../service';",
  'server/transform/kind.ts': '',
};

test('accepts imports that run one way', () => {
  expect(check(ALLOWED)).toEqual({ status: 0, headings: '' });
});

test('holds the rules between layers, features and parts', () => {
  expect(
    check({
      ...ALLOWED,
      'common/files.ts': "import 'node:fs';",
      'common/up.ts': "import '../public/anomaly';",
      'public/overview/page.ts': "import '../anomaly/chart';",
      'server/anomaly/detection/files.ts': "import 'node:fs';",
      'server/anomaly/service.ts': "import '../rollup/service';",
      'server/product.ts': "import type { Logger } from '@kbn/core/server';",
      'server/transform/rows/page.ts': "import '../kind';",
    }),
  ).toEqual({
    status: 1,
    headings: [
      "A feature's parts never import its service, kind or runners",
      'Detection is pure: rows in, results out',
      'Features do not import each other',
      'Imports run standalone → server, public → common',
      'Only the Kibana adapters know Kibana',
      'Pages reach another feature only through its index',
      'This code does no I/O and runs anywhere',
    ],
  });
});
