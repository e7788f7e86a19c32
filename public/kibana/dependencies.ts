import type { ChartsPluginStart } from '@kbn/charts-plugin/public';
import type { ContentManagementPublicStart } from '@kbn/content-management-plugin/public';
import type { DataViewsPublicPluginStart } from '@kbn/data-views-plugin/public';
import type { ManagementSetup } from '@kbn/management-plugin/public';
import type { SharePluginStart } from '@kbn/share-plugin/public';
import type { TriggersAndActionsUIPublicPluginSetup } from '@kbn/triggers-actions-ui-plugin/public';

export interface SetupPlugins {
  management: ManagementSetup;
  triggersActionsUi?: TriggersAndActionsUIPublicPluginSetup;
}

export interface StartPlugins {
  charts: ChartsPluginStart;
  contentManagement: ContentManagementPublicStart;
  dataViews: DataViewsPublicPluginStart;
  share: SharePluginStart;
}
