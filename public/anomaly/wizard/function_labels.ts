import { FUNCTIONS } from '../../../common/anomaly/functions';
import type { FunctionName } from '../../../common/anomaly/functions';

export function labelOf(name: FunctionName): string {
  const { label, side, skippingEmpty, emptyIsZero } = FUNCTIONS[name];
  const skipsEmpty = skippingEmpty && !emptyIsZero ? ', skipping empty buckets' : '';
  const oneSided = name.startsWith(`${side}_`) ? ` (too ${side} only)` : '';
  return label + skipsEmpty + oneSided;
}
