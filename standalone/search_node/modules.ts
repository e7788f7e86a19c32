import { copyFile, mkdir, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';

interface Module {
  name: string;
  className: string;
  /** Maven artifact ids, without the jars that the server's `lib/` already has. */
  artifacts: string[];
  extendsPainless?: boolean;
  permissions?: string[];
}

const MODULES: Module[] = [
  {
    name: 'lang-painless',
    className: 'painless.PainlessPlugin',
    artifacts: [
      'lang-painless',
      'opensearch-scripting-painless-spi',
      'antlr4-runtime',
      'asm',
      'asm-analysis',
      'asm-commons',
      'asm-tree',
      'asm-util',
    ],
    permissions: ['createClassLoader', 'getClassLoader'],
  },
  {
    name: 'lang-mustache',
    className: 'script.mustache.MustachePlugin',
    artifacts: ['lang-mustache-client', 'compiler'],
  },
  {
    name: 'reindex',
    className: 'index.reindex.ReindexPlugin',
    artifacts: [
      'reindex-client',
      'opensearch-rest-client',
      'opensearch-ssl-config',
      'httpclient',
      'httpcore',
      'httpasyncclient',
      'httpcore-nio',
      'commons-codec',
      'commons-logging',
    ],
  },
  {
    name: 'ingest-common',
    className: 'ingest.common.IngestCommonPlugin',
    artifacts: ['ingest-common', 'opensearch-grok', 'opensearch-dissect', 'joni', 'jcodings'],
    extendsPainless: true,
  },
  {
    name: 'analysis-common',
    className: 'analysis.common.CommonAnalysisPlugin',
    artifacts: ['analysis-common'],
    extendsPainless: true,
  },
  {
    name: 'mapper-extras',
    className: 'index.mapper.MapperExtrasPlugin',
    artifacts: ['mapper-extras-client'],
  },
  { name: 'geo', className: 'geo.GeoModulePlugin', artifacts: ['geo'] },
];

const descriptor = (module: Module, version: string) => `name=${module.name}
description=${module.name}
classname=org.opensearch.${module.className}
version=${version}
opensearch.version=${version}
java.version=11
extended.plugins=${module.extendsPainless ? 'lang-painless' : ''}
has.native.controller=false
`;

const policy = (permissions: string[]) =>
  `grant {\n${permissions.map((name) => `  permission java.lang.RuntimePermission "${name}";\n`).join('')}};\n`;

/** Adds to the bare server the modules that a full distribution would have. */
export async function addModules(home: string, version: string, downloads: string[]) {
  const jars = new Map(downloads.map((path) => [basename(path).replace(/-\d.*jar$/, ''), path]));
  for (const module of MODULES) {
    const folder = join(home, 'modules', module.name);
    await mkdir(folder, { recursive: true });
    for (const artifact of module.artifacts) {
      const jar = jars.get(artifact);
      if (!jar) throw new Error(`Maven did not fetch ${artifact}, which the search node needs.`);
      await copyFile(jar, join(folder, basename(jar)));
    }
    await writeFile(join(folder, 'plugin-descriptor.properties'), descriptor(module, version));
    if (module.permissions) {
      await writeFile(join(folder, 'plugin-security.policy'), policy(module.permissions));
    }
  }
}
