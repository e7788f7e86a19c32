import { useEuiTheme } from '@elastic/eui';
import type { AppMountParameters, CoreStart } from '@kbn/core/public';
import React, { useMemo } from 'react';
import { render, unmountComponentAtNode } from 'react-dom';
import { PLUGIN_ID } from '../../common/plugin_ids';
import { App } from '../app/app';
import type { BrowserHost } from '../ports';
import { createDataViews } from './data_views';
import type { StartPlugins } from './dependencies';
import { createHttp, createToasts, kql, timeZoneOf } from './host_services';
import { inKibanaContext } from './kibana_context';
import { breadcrumbSetter, leaveForOtherSections } from './navigation';
import type { InManagement } from './navigation';

export { ruleFormIn } from './rule_form';

export interface Placement extends AppMountParameters {
  management?: InManagement;
}

interface PagesProps {
  services: Omit<BrowserHost, 'darkMode' | 'chartTheme'>;
  charts: StartPlugins['charts'];
  placement: Placement;
}

function Pages({ services, charts, placement: { history, management } }: PagesProps) {
  const { euiTheme, colorMode } = useEuiTheme();
  const baseTheme = charts.theme.useChartsBaseTheme();
  const theme = charts.theme.useChartsTheme();
  const host = useMemo(
    () => ({
      ...services,
      darkMode: colorMode === 'DARK',
      chartTheme: { baseTheme, theme: [theme] },
    }),
    [services, colorMode, baseTheme, theme],
  );
  // Stack Management pads its content, and so does each page.
  const style = management
    ? { margin: `-${euiTheme.size.l}` }
    : { flexGrow: 1, background: euiTheme.colors.emptyShade };
  return (
    <div style={style} data-test-subj="tidemark">
      <App
        host={host}
        history={history}
        home={management?.entry.home}
        landmark={management ? undefined : 'main'}
      />
    </div>
  );
}

/** Renders the pages, and returns the function that removes them. */
export function mountPages(core: CoreStart, plugins: StartPlugins, placement: Placement) {
  const { element, history, management } = placement;
  const services = {
    http: createHttp(core),
    toasts: createToasts(core),
    timeZone: timeZoneOf(core),
    canWrite: core.application.capabilities[PLUGIN_ID]?.write === true,
    queryLanguage: kql,
    dataViews: createDataViews(core, plugins),
    setBreadcrumbs: breadcrumbSetter(core, history, management),
  };
  const stopListening = management && leaveForOtherSections(core, history, management.entry);
  const pages = <Pages services={services} charts={plugins.charts} placement={placement} />;
  render(inKibanaContext(core, pages), element);
  return () => {
    stopListening?.();
    core.chrome.docTitle.reset();
    unmountComponentAtNode(element);
  };
}
