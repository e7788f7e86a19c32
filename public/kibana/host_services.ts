import type { CoreStart } from '@kbn/core/public';
import { fromKueryExpression, toElasticsearchQuery } from '@kbn/es-query';
import { messageOf } from '../../common/errors';
import type { Http, QueryLanguage, Toasts } from '../ports';

/** Through Kibana's client, which notices an expired session, but with the body left unparsed. */
export function createHttp({ http }: CoreStart): Http {
  return {
    async send({ path, ...request }) {
      const { response } = await http
        .fetch(path, { ...request, asResponse: true, rawResponse: true })
        .catch((error: { response?: Response }) => {
          if (!error.response) throw error;
          return { response: error.response };
        });
      return { status: response.status, text: await response.text() };
    },
  };
}

export const createToasts = ({ notifications: { toasts } }: CoreStart): Toasts => ({
  success: (title) => toasts.addSuccess({ title }),
  error: (title, text) => toasts.addDanger({ title, text }),
});

export function timeZoneOf({ uiSettings }: CoreStart): string {
  const zone = uiSettings.get<string>('dateFormat:tz');
  return zone === 'Browser' ? Intl.DateTimeFormat().resolvedOptions().timeZone : zone;
}

export const kql: QueryLanguage = {
  name: 'KQL',
  example: 'status >= 500 and host: web*',
  parse(text) {
    try {
      return toElasticsearchQuery(fromKueryExpression(text));
    } catch (error) {
      // The further lines point at the fault with an arrow that needs a fixed-width font.
      throw new Error(messageOf(error).split('\n')[0], { cause: error });
    }
  },
};
