import { useCallback, useMemo } from 'react';
import { useHistory, useLocation } from 'react-router-dom';
import type * as z from 'zod';
import { parseJson, stringifyJson } from '../../common/json';

function decode(schema: z.ZodType, text: string | null): unknown {
  const fallback = () => schema.parse(undefined);
  if (text === null) return fallback();
  const asText = schema.safeParse(text);
  if (asText.success) return asText.data;
  try {
    return schema.parse(parseJson(text));
  } catch {
    return fallback();
  }
}

/**
 * View state kept in the query string, one parameter per field: strings as they are, anything
 * else as JSON. Every field needs a default or is optional, and falls back to that when the URL
 * holds nonsense. Define the schema outside the component.
 */
export function useUrlState<Schema extends z.ZodObject<Record<string, z.ZodType>>>(schema: Schema) {
  type State = z.output<Schema>;
  const history = useHistory();
  const { search } = useLocation();

  const state = useMemo(() => {
    const params = new URLSearchParams(search);
    const fields = Object.entries(schema.shape);
    return Object.fromEntries(
      fields.map(([name, field]) => [name, decode(field, params.get(name))]),
    ) as State;
  }, [schema, search]);

  /** `push` makes the change a step that the Back button undoes. */
  const update = useCallback(
    (change: Partial<State>, mode: 'push' | 'replace' = 'replace') => {
      const params = new URLSearchParams(history.location.search);
      for (const [name, value] of Object.entries(change)) {
        const json = stringifyJson(value);
        if (value === undefined || json === stringifyJson(schema.shape[name]?.parse(undefined))) {
          params.delete(name);
        } else params.set(name, typeof value === 'string' ? value : json);
      }
      history[mode]({ pathname: history.location.pathname, search: params.toString() });
    },
    [history, schema],
  );

  return [state, update] as const;
}
