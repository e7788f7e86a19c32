import type { TransformConfig } from '../../../common/transform/config';
import type { DifferenceCounts } from '../../../common/transform/responses';
import type { Cluster } from '../../cluster/cluster';
import { prepareDestination, refreshDestination } from '../destination/destination_index';
import { applyRetention } from '../destination/retention';
import { planRows } from '../rows/plan';
import type { Pace } from '../rows/walk_pages';
import { Reconciler, startingPosition } from '../verify/reconciler';
import type { CheckOptions } from '../verify/reconciler';
import type { Findings } from '../verify/report';
import { ChangeDetector } from './changes';
import type { Progress } from './progress';

interface Repaired {
  cluster: Cluster;
  id: string;
  config: TransformConfig;
  /** Changed in place. */
  progress: Progress;
}

type RepairOptions = Omit<CheckOptions, 'mends'> & Pace;

export const describeRepair = ({ missing, stale, orphaned }: DifferenceCounts) =>
  `Repaired the destination. Missing rows written: ${missing}. Stale rows rewritten: ${stale}. Orphaned rows deleted: ${orphaned}.`;

async function begin({ cluster, id, config, progress }: Repaired) {
  await prepareDestination(cluster, id, config.dest, () => planRows(cluster, config));
  // Counted first, so that whatever is deleted during the repair raises a new doubt.
  const detector = new ChangeDetector(cluster, config, progress.from);
  progress.ledger = progress.ledger && (await detector.forgetGone(progress.ledger));
  return startingPosition();
}

/** Mends the destination until the deadline. Gives the findings once the repair is complete. */
export async function advanceRepair(
  repaired: Repaired,
  options: RepairOptions,
): Promise<Findings | undefined> {
  const { cluster, id, config, progress } = repaired;
  const position = (progress.repair ??= await begin(repaired));
  const subject = { id, config, bound: progress.last?.upper_bound, from: progress.from };
  const reconciler = await Reconciler.create(cluster, subject, position, {
    ...options,
    mends: true,
  });
  if (!(await reconciler.advance(options))) return undefined;

  await refreshDestination(cluster, config.dest.index);
  const { deleted, nextExpiry } = await applyRetention(cluster, config);
  const { missing, stale, orphaned } = position.tally;
  progress.counts.documents_indexed += missing + stale;
  progress.counts.documents_deleted += orphaned + deleted;
  progress.next_expiry_at = nextExpiry;
  progress.last_repair = { timestamp_millis: Date.now(), missing, stale, orphaned };
  progress.repair = undefined;
  progress.doubt = undefined;
  return reconciler.findings();
}
