import { stringifyJson } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import { DEFAULT_FREQUENCY } from '../../../common/transform/config';
import type { Draft } from '../form/draft';

/** What an update must say to take each field away. */
const CLEARED = new Map<string, unknown>([
  ['description', ''],
  ['frequency', DEFAULT_FREQUENCY],
  ['_meta', {}],
]);

const changedKeys = (before: JsonObject, after: JsonObject) =>
  Object.keys({ ...before, ...after }).filter(
    (key) => stringifyJson(before[key]) !== stringifyJson(after[key]),
  );

/** The update that turns one definition into the other, naming only what differs. */
export function updateBody(before: Draft, after: Draft): JsonObject {
  const [oldSettings, newSettings] = [before.settings ?? {}, after.settings ?? {}];
  const settings = changedKeys(oldSettings, newSettings).map((key) => [
    key,
    newSettings[key] ?? null,
  ]);
  const fields = changedKeys(before, after)
    .filter((key) => key !== 'settings')
    .map((key) => [key, after[key] ?? CLEARED.get(key) ?? null]);
  if (settings.length > 0) fields.push(['settings', Object.fromEntries(settings)]);
  return Object.fromEntries(fields);
}
