import { useCallback, useRef } from 'react';

/** A function that never changes and calls the latest `handler`, so that `memo` can skip its users. */
export function useStableCallback<Args extends unknown[]>(handler: (...args: Args) => void) {
  const latest = useRef(handler);
  latest.current = handler;
  return useCallback((...args: Args) => latest.current(...args), []);
}
