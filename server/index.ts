import type { PluginInitializerContext } from '@kbn/core/server';
import { configSchema } from './kibana/config';
import type { Config } from './kibana/config';
import { TidemarkPlugin } from './plugin';

export const config = { schema: configSchema };

export const plugin = (context: PluginInitializerContext<Config>) => new TidemarkPlugin(context);
