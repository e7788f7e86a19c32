// The package's root would bring every chart with it.
import { DARK_THEME } from '@elastic/charts/dist/utils/themes/dark_theme';
import { LIGHT_THEME } from '@elastic/charts/dist/utils/themes/light_theme';
import { EuiProvider, useEuiTheme } from '@elastic/eui';
import { EUI_CHARTS_THEME_DARK, EUI_CHARTS_THEME_LIGHT } from '@elastic/eui/dist/eui_charts_theme';
import { createBrowserHistory } from 'history';
import React, { useMemo } from 'react';
import type { ReactNode } from 'react';
import { render } from 'react-dom';
import { App } from '../../public/app/app';
import type { BrowserHost } from '../../public/ports';
import { Brand, PreferenceTools } from './bar_content';
import { http, queryLanguage, setBreadcrumbs } from './host_services';
import { usePreferences } from './preferences';
import { useMomentZone } from './use_moment_zone';
import { useStyleSheet } from './use_style_sheet';
import { useToasts } from './use_toasts';

const root = document.getElementById('root');
const history = createBrowserHistory();

const CHART_THEMES = {
  light: { baseTheme: LIGHT_THEME, theme: [EUI_CHARTS_THEME_LIGHT.theme] },
  dark: { baseTheme: DARK_THEME, theme: [EUI_CHARTS_THEME_DARK.theme] },
};

/** EUI's own dark grey has too little contrast on panels. */
const LEGIBLE = { colors: { DARK: { subduedText: '#98A2B3' } } };

function Canvas({ children }: { children: ReactNode }) {
  const background = useEuiTheme().euiTheme.colors.emptyShade;
  return <div style={{ background, minHeight: '100vh' }}>{children}</div>;
}

function Shell() {
  const [preferences, setPreferences] = usePreferences();
  const timeZone = useMomentZone(preferences.timeZone);
  const theme = useStyleSheet(preferences.darkMode ? 'dark' : 'light');
  const { toasts, list } = useToasts();
  const host = useMemo((): BrowserHost | undefined => {
    if (!theme || !timeZone) return undefined;
    return {
      http,
      toasts,
      timeZone,
      queryLanguage,
      setBreadcrumbs,
      darkMode: theme === 'dark',
      chartTheme: CHART_THEMES[theme],
      canWrite: root?.dataset.canWrite === 'true',
    };
  }, [theme, timeZone, toasts]);

  if (!host) return null;
  return (
    <EuiProvider colorMode={theme} modify={LEGIBLE}>
      <Canvas>
        <App
          host={host}
          history={history}
          landmark="main"
          brand={<Brand />}
          tools={<PreferenceTools {...preferences} onChange={setPreferences} />}
        />
      </Canvas>
      {list}
    </EuiProvider>
  );
}

render(<Shell />, root);
