import { schema } from '@kbn/config-schema';
import type { TypeOf } from '@kbn/config-schema';
import { HOUR, SECOND } from '../../common/duration';
import { messageOf } from '../../common/errors';
import { createChannels } from '../alerts/channels';
import { DEFAULT_SETTINGS } from '../settings';
import type { Settings } from '../settings';
import { MAX_WORKERS } from './task_scheduler';

function problemWith(channels: unknown): string | undefined {
  try {
    createChannels(channels);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

export const configSchema = schema.object({
  enabled: schema.boolean({ defaultValue: true }),
  indexPrefix: schema.string({
    defaultValue: DEFAULT_SETTINGS.indexPrefix,
    validate: (prefix) =>
      /^[a-z0-9][a-z0-9_-]{0,63}$/.test(prefix)
        ? undefined
        : 'must be up to 64 lower-case letters, digits, hyphens and underscores',
  }),
  requestTimeout: schema.duration({
    defaultValue: DEFAULT_SETTINGS.requestTimeoutMs,
    validate: (timeout) =>
      timeout.asMilliseconds() >= SECOND && timeout.asMilliseconds() <= HOUR
        ? undefined
        : 'must be between 1s and 1h',
  }),
  concurrentJobs: schema.number({ defaultValue: 4, min: 1, max: MAX_WORKERS }),
  modelMemory: schema.byteSize({ defaultValue: DEFAULT_SETTINGS.modelMemoryBytes, min: '1mb' }),
  channels: schema.maybe(schema.any({ validate: problemWith })),
});

export type Config = TypeOf<typeof configSchema>;

export const settingsFrom = ({ indexPrefix, requestTimeout, modelMemory }: Config): Settings => ({
  ...DEFAULT_SETTINGS,
  indexPrefix,
  requestTimeoutMs: requestTimeout.asMilliseconds(),
  modelMemoryBytes: modelMemory.getValueInBytes(),
});
