import type { FeatureStatus, Runner } from './jobs';

/** Who runs a new job by default, and why. `builtInOptions` are those that only Tidemark has. */
export function chooseRunner(
  status: FeatureStatus,
  builtInOptions: string[] = [],
): { runner: Runner; reason: string } {
  if (builtInOptions.length === 0) return { runner: status.default_runner, reason: status.reason };
  const reason = `Only the built-in runner offers [${builtInOptions.join(', ')}].`;
  return { runner: 'tidemark', reason };
}
