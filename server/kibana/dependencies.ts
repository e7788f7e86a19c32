import type { AlertingServerSetup } from '@kbn/alerting-plugin/server';
import type { AuthenticationService, KibanaRequest } from '@kbn/core/server';
import type {
  EncryptedSavedObjectsPluginSetup,
  EncryptedSavedObjectsPluginStart,
} from '@kbn/encrypted-saved-objects-plugin/server';
import type { FeaturesPluginSetup } from '@kbn/features-plugin/server';
import type {
  TaskManagerSetupContract,
  TaskManagerStartContract,
} from '@kbn/task-manager-plugin/server';

export interface SetupPlugins {
  alerting?: AlertingServerSetup;
  encryptedSavedObjects: EncryptedSavedObjectsPluginSetup;
  features: FeaturesPluginSetup;
  taskManager: TaskManagerSetupContract;
}

export interface StartPlugins {
  encryptedSavedObjects: EncryptedSavedObjectsPluginStart;
  taskManager: TaskManagerStartContract;
  security?: { authc: AuthenticationService };
  spaces?: { spacesService: { getSpaceId(request: KibanaRequest): string } };
}
