import type { CoreSetup, CoreStart, PluginInitializerContext } from '@kbn/core/server';
import { PLUGIN_ID } from '../common/plugin_ids';
import { createChannels } from './alerts/channels';
import { API_KEY_ENCRYPTION, API_KEY_TYPE, ApiKeys } from './kibana/api_keys';
import { settingsFrom } from './kibana/config';
import type { Config } from './kibana/config';
import type { SetupPlugins, StartPlugins } from './kibana/dependencies';
import { registerFeature } from './kibana/feature';
import { registerRoutes } from './kibana/router';
import type { Services } from './kibana/router';
import { ruleType } from './kibana/rule_type';
import type { RuleServices } from './kibana/rule_type';
import { DOCUMENT_TYPE, SavedObjectStore } from './kibana/saved_object_store';
import { TaskScheduler } from './kibana/task_scheduler';
import { transportOver } from './kibana/transport';
import { Product } from './product';
import { ROUTES } from './routes';

export class TidemarkPlugin {
  private readonly scheduler: TaskScheduler;
  private product?: Product;
  private canEncrypt = false;
  private provide?: (services: Services & RuleServices) => void;
  private readonly services = new Promise<Services & RuleServices>(
    (resolve) => (this.provide = resolve),
  );

  constructor(private readonly context: PluginInitializerContext<Config>) {
    this.scheduler = new TaskScheduler(context.logger.get(), context.config.get().concurrentJobs);
  }

  setup(
    core: CoreSetup,
    { alerting, encryptedSavedObjects, features, taskManager }: SetupPlugins,
  ): void {
    core.savedObjects.registerType(DOCUMENT_TYPE);
    core.savedObjects.registerType(API_KEY_TYPE);
    encryptedSavedObjects.registerType(API_KEY_ENCRYPTION);
    this.canEncrypt = encryptedSavedObjects.canEncrypt;
    registerFeature(features, alerting !== undefined);
    alerting?.registerType(ruleType(this.services));
    this.scheduler.register(taskManager);
    registerRoutes(core.http.createRouter(), ROUTES, this.services);
  }

  start(core: CoreStart, plugins: StartPlugins): void {
    const { client } = core.elasticsearch;
    const credentials = new ApiKeys(core, plugins, this.canEncrypt);
    const { publicBaseUrl, serverBasePath } = core.http.basePath;
    const base = (publicBaseUrl ?? serverBasePath).replace(/\/$/, '');
    const linkTo = (path: string, space = 'default') =>
      `${base}${space === 'default' ? '' : `/s/${space}`}/app/${PLUGIN_ID}${path}`;
    const product = new Product({
      transport: transportOver(client.asInternalUser),
      store: new SavedObjectStore(core.savedObjects.createInternalRepository([DOCUMENT_TYPE.name])),
      scheduler: this.scheduler,
      credentials,
      outreach: {
        channels: createChannels(this.context.config.get().channels),
        linkTo,
      },
      logger: this.context.logger.get(),
      settings: settingsFrom(this.context.config.get()),
    });
    this.product = product;
    this.scheduler.start(plugins.taskManager, product);
    this.provide?.({
      product,
      linkTo,
      callerOf: (request) => ({
        transport: transportOver(client.asScoped(request).asCurrentUser),
        space: plugins.spaces?.spacesService.getSpaceId(request) ?? 'default',
        grantCredentials: (name) => credentials.grant(request, name),
      }),
    });
  }

  async stop(): Promise<void> {
    await this.scheduler.stop();
    await this.product?.close();
  }
}
