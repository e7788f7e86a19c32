import type { JsonObject } from '../../../common/json';
import { DEFAULT_FREQUENCY } from '../../../common/transform/config';
import { changesBetween } from '../../components/changes';
import type { Draft } from '../form/draft';

/** What an update must say to take each field away. */
const CLEARED = new Map<string, unknown>([
  ['description', ''],
  ['frequency', DEFAULT_FREQUENCY],
  ['_meta', {}],
]);

/** The update that turns one definition into the other, naming only what differs. */
export function updateBody(before: Draft, after: Draft): JsonObject {
  const body = changesBetween(before, after, (name) => CLEARED.get(name) ?? null);
  if ('settings' in body) body.settings = changesBetween(before.settings, after.settings);
  return body;
}
