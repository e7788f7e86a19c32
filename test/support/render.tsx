import { LIGHT_THEME } from '@elastic/charts';
import { EuiProvider } from '@elastic/eui';
import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { configure, render } from '@testing-library/react';
import { createMemoryHistory } from 'history';
import React from 'react';
import { Router } from 'react-router-dom';
import { HostContext } from '../../public/host';
import type { BrowserHost } from '../../public/ports';

// The default of a second is too little on a busy machine.
configure({ asyncUtilTimeout: 30_000 });

interface Options {
  url?: string;
  host?: Partial<BrowserHost>;
  /** Tidemark's answers by "METHOD /whole/path": a value, or a function of the request body. */
  answers?: Record<string, any>;
}

/** Renders a component as a host would. */
export function renderInHost(element: React.ReactElement, options: Options = {}) {
  const history = createMemoryHistory({ initialEntries: [options.url ?? '/'] });
  const host: BrowserHost = {
    http: {
      async send({ method, path, body }) {
        const answer = options.answers?.[`${method} ${path}`];
        if (answer === undefined) return { status: 404, text: `{"error":"No answer for ${path}"}` };
        const value =
          typeof answer === 'function' ? answer(body && JSON.parse(body as string)) : answer;
        return { status: 200, text: JSON.stringify(value) };
      },
    },
    toasts: { success: jest.fn(), error: jest.fn() },
    darkMode: false,
    chartTheme: { baseTheme: LIGHT_THEME, theme: [] },
    timeZone: 'UTC',
    canWrite: true,
    queryLanguage: {
      name: 'Lucene',
      example: 'a:b',
      parse: (query) => ({ query_string: { query } }),
    },
    setBreadcrumbs: jest.fn(),
    ...options.host,
  };
  const client = new QueryClient({
    defaultOptions: { queries: { retry: false, cacheTime: Infinity } },
    logger: { log() {}, warn() {}, error() {} },
  });
  const wrapper = ({ children }: { children?: React.ReactNode }) => (
    <EuiProvider globalStyles={false} utilityClasses={false}>
      <HostContext.Provider value={host}>
        <QueryClientProvider client={client}>
          <Router history={history}>{children}</Router>
        </QueryClientProvider>
      </HostContext.Provider>
    </EuiProvider>
  );
  return { ...render(element, { wrapper }), history, host };
}
