import { useCallback, useMemo } from 'react';
import { useHistory, useLocation } from 'react-router-dom';
import type * as z from 'zod';
import { parseJson, stringifyJson } from '../../common/json';

/** Every field needs a default or is optional. */
export type UrlSchema = z.ZodObject<Record<string, z.ZodType>>;

/** The state in a query string, and the fields that fell back to their default as it held nonsense. */
export function readParams<Schema extends UrlSchema>(schema: Schema, search: string) {
  const params = new URLSearchParams(search);
  const damaged: string[] = [];
  function decode(name: string, field: z.ZodType): unknown {
    const text = params.get(name) ?? undefined;
    const asText = field.safeParse(text);
    if (asText.success) return asText.data;
    try {
      return field.parse(parseJson(text ?? ''));
    } catch {
      damaged.push(name);
      return field.parse(undefined);
    }
  }
  const fields = Object.entries(schema.shape).map(([name, field]) => [name, decode(name, field)]);
  return { state: Object.fromEntries(fields) as z.output<Schema>, damaged };
}

/** A query string with some fields changed: strings as they are, anything else as JSON. */
export function withState(schema: UrlSchema, search: string, change: object): string {
  const params = new URLSearchParams(search);
  for (const [name, value] of Object.entries(change)) {
    const json = stringifyJson(value);
    if (value === undefined || json === stringifyJson(schema.shape[name]?.parse(undefined))) {
      params.delete(name);
    } else params.set(name, typeof value === 'string' ? value : json);
  }
  return params.toString();
}

/** View state kept in the query string, one parameter per field. Define the schema outside the component. */
export function useUrlState<Schema extends UrlSchema>(schema: Schema) {
  const history = useHistory();
  const { search } = useLocation();
  const state = useMemo(() => readParams(schema, search).state, [schema, search]);

  /** `push` makes the change a step that the Back button undoes. */
  const update = useCallback(
    (change: Partial<z.output<Schema>>, mode: 'push' | 'replace' = 'replace') => {
      const { pathname, search: now } = history.location;
      history[mode]({ pathname, search: withState(schema, now, change) });
    },
    [history, schema],
  );

  return [state, update] as const;
}
