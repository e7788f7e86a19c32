import { format } from 'node:util';

/*
 * react-query delivers its notifications a tick late, so one can reach a component that has
 * unsubscribed since. React 18 ignores it. The stand-in for React 17 would warn of a leak.
 */
jest.mock('use-sync-external-store/shim/index.js', () => {
  const { useCallback } = jest.requireActual('react');
  const shim = jest.requireActual('use-sync-external-store/shim/index.js');
  function useSyncExternalStore(subscribe, ...snapshots) {
    const untilUnsubscribed = useCallback(
      (notify) => {
        let isSubscribed = true;
        const unsubscribe = subscribe(() => isSubscribed && notify());
        return () => {
          isSubscribed = false;
          unsubscribe();
        };
      },
      [subscribe],
    );
    return shim.useSyncExternalStore(untilUnsubscribed, ...snapshots);
  }
  return { useSyncExternalStore };
});

// A component test fails on any warning from React.
const errors: string[] = [];
console.error = (...parts) => errors.push(format(...parts));
afterEach(() => expect(errors.splice(0)).toEqual([]));

// EUI says this of its own colours, at every render of a disabled button.
const { warn } = console;
console.warn = (...parts) => {
  if (!String(parts[0]).startsWith('Contrast cannot be accurately calculated')) warn(...parts);
};
