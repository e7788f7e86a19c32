import type { Breadcrumb, Http, QueryLanguage } from '../../public/ports';

const headers = { 'kbn-xsrf': 'true' };

export const http: Http = {
  async send({ method, path, query, body, signal }) {
    const url = new URL(path, window.location.origin);
    url.search = new URLSearchParams(query).toString();
    const response = await fetch(url, { method, body, signal, headers });
    return { status: response.status, text: await response.text() };
  },
};

/** The cluster parses Lucene itself, and says what is wrong with a bad query. */
export const queryLanguage: QueryLanguage = {
  name: 'Lucene',
  example: 'status:500 AND host:web*',
  parse: (text) => ({ query_string: { query: text, analyze_wildcard: true } }),
};

export function setBreadcrumbs(breadcrumbs: Breadcrumb[]): void {
  document.title = ['Tidemark', ...breadcrumbs.map(({ text }) => text)].reverse().join(' · ');
}
