import type { CoreSetup } from '@kbn/core/public';
import { CATEGORY, PLUGIN_ID } from '../common/plugin_ids';
import type { SetupPlugins, StartPlugins } from './kibana/dependencies';
import { MANAGEMENT_ENTRIES } from './kibana/management_entries';
import type { Placement } from './kibana/mount';
import { ruleType } from './kibana/rule_type';

/** Loads on every page of Kibana, so it only registers. The pages load when they are opened. */
export class TidemarkPlugin {
  setup(core: CoreSetup<StartPlugins>, { management, triggersActionsUi }: SetupPlugins): void {
    const load = () => Promise.all([import('./kibana/mount'), core.getStartServices()]);
    async function mount(placement: Placement) {
      const [{ mountPages }, [coreStart, plugins]] = await load();
      return mountPages(coreStart, plugins, placement);
    }

    core.application.register({
      id: PLUGIN_ID,
      title: 'Tidemark',
      euiIconType: 'visLine',
      category: CATEGORY,
      order: 6000,
      keywords: ['anomaly detection', 'rollup', 'transform'],
      mount: ({ element, history }) => mount({ element, history }),
    });

    for (const entry of MANAGEMENT_ENTRIES) {
      management.sections.section[entry.section].registerApp({
        id: entry.id,
        title: entry.title,
        order: 100,
        mount: ({ element, history, setBreadcrumbs }) =>
          mount({ element, history, management: { entry, setBreadcrumbs } }),
      });
    }

    triggersActionsUi?.ruleTypeRegistry.register(
      ruleType(() => load().then(([{ ruleFormIn }, [coreStart]]) => ruleFormIn(coreStart))),
    );
  }

  start(): void {}
}
