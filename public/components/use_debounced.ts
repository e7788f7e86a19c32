import { useEffect, useState } from 'react';
import { stringifyJson } from '../../common/json';

/** A JSON value once it has stopped changing, so that previews do not follow every keystroke. */
export function useDebounced<T>(value: T, delayMs = 400): T {
  const json = stringifyJson(value);
  const [settled, setSettled] = useState({ json, value });
  useEffect(() => {
    if (json === settled.json) return undefined;
    const timer = setTimeout(() => setSettled({ json, value }), delayMs);
    return () => clearTimeout(timer);
  }, [json, value, settled.json, delayMs]);
  return settled.value;
}
