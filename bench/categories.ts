// Usage: npm run bench -- categories [FOLDER]
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { report } from './support/figures';
import { DETECT, SHARED } from './support/shared_data';

const SCORER = join(SHARED, 'tools', 'grouping.mjs');

interface Scorer {
  scoreFolder(
    folder: string,
    command: string,
  ): {
    systems: Array<{ name: string; accuracy: number; categories: number; templates: number }>;
    mean: number;
  };
}

async function main(): Promise<void> {
  if (!existsSync(SCORER)) return console.log(`Skipped: ${SCORER} is absent`);
  const { scoreFolder }: Scorer = await import(SCORER);
  const { systems, mean } = scoreFolder(process.argv[2] ?? join(SHARED, 'data', 'logs'), DETECT);
  for (const { name, accuracy, categories, templates } of systems) {
    report(`${name}: ${categories} categories for ${templates} templates`, accuracy.toFixed(3));
  }
  report('Mean grouping accuracy', mean.toFixed(3));
}

void main();
