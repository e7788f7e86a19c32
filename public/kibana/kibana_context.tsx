import type { CoreStart } from '@kbn/core/public';
import { KibanaThemeProvider } from '@kbn/kibana-react-plugin/public';
import { KibanaRenderContextProvider } from '@kbn/react-kibana-context-render';
import React from 'react';
import type { ReactElement } from 'react';

/** Gives a root Kibana's theme and translations, in the newest way that this Kibana has. */
export function inKibanaContext(core: CoreStart, pages: ReactElement): ReactElement {
  if (core.rendering?.addContext) return core.rendering.addContext(pages);
  if (KibanaRenderContextProvider) {
    return <KibanaRenderContextProvider {...core}>{pages}</KibanaRenderContextProvider>;
  }
  return (
    <core.i18n.Context>
      <KibanaThemeProvider theme$={core.theme.theme$}>{pages}</KibanaThemeProvider>
    </core.i18n.Context>
  );
}
