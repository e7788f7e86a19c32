// Usage: node scripts/check_imports.js [FOLDER]. Holds the import rules, and refuses every circle.
const { existsSync } = require('node:fs');
const { ROOT } = require('./checkout');
const forbidden = require('./import_rules');

const SOURCES = ['bench', 'common', 'public', 'scripts', 'server', 'standalone'];

/**
 * An import joins the two entries of the lowest folder that holds both files. dependency-cruiser's
 * own circles of folders miss those between a folder and a file beside it.
 * @param {import('dependency-cruiser').IModule[]} modules
 */
function linksAmongSiblings(modules) {
  /** @type {Map<string, Map<string, string>>} For each pair of entries, one import that joins them. */
  const links = new Map();
  for (const { source, dependencies } of modules) {
    for (const { resolved } of dependencies) {
      const [from, to] = [source.split('/'), resolved.split('/')];
      const depth = from.findIndex((name, at) => name !== to[at]) + 1;
      const [entry, other] = [from.slice(0, depth).join('/'), to.slice(0, depth).join('/')];
      links.set(entry, (links.get(entry) ?? new Map()).set(other, `${source} → ${resolved}`));
    }
  }
  return links;
}

/** @param {Map<string, Map<string, string>>} links */
function circlesIn(links) {
  const seen = new Set();
  /** @param {string} entry @param {{ from: string, via: string }[]} trail @returns {string[]} */
  function follow(entry, trail) {
    const start = trail.findIndex(({ from }) => from === entry);
    if (start >= 0) {
      const circle = trail.slice(start);
      const heading = `Circle among ${circle.map(({ from }) => from).join(', ')}:`;
      return [[heading, ...circle.map(({ via }) => via)].join('\n  ')];
    }
    if (seen.has(entry)) return [];
    seen.add(entry);
    const next = [...(links.get(entry) ?? [])];
    return next.flatMap(([to, via]) => follow(to, [...trail, { from: entry, via }]));
  }
  return [...links.keys()].flatMap((entry) => follow(entry, []));
}

async function main() {
  process.chdir(process.argv[2] ?? ROOT);
  const { cruise } = await import('dependency-cruiser');
  const { output } = await cruise(SOURCES.filter(existsSync), {
    ruleSet: { forbidden },
    validate: true,
    tsPreCompilationDeps: true,
    skipAnalysisNotInRules: true,
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '^test/|\\.test\\.tsx?$' },
  });
  if (typeof output === 'string') throw new Error(output);
  const problems = [
    ...output.summary.violations.map(({ rule, from, to }) => `${rule.name}:\n  ${from} → ${to}`),
    ...circlesIn(linksAmongSiblings(output.modules)),
  ];
  for (const problem of problems) console.error(problem);
  process.exitCode = problems.length > 0 ? 1 : 0;
}

void main();
