import { useEffect, useState } from 'preact/hooks';

/** A value once it has not changed for some time, so that what depends on it is not redone during a drag. */
export function useDebounced<T>(value: T, milliseconds: number): T {
  const [debounced, setDebounced] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setDebounced(value), milliseconds);
    return () => clearTimeout(timer);
  }, [value, milliseconds]);
  return debounced;
}

/** Whether a wait has been long enough to show. Showing each short one would flicker, and cost a frame. */
export function useLongWait(isWaiting: boolean): boolean {
  return useDebounced(isWaiting, 250) && isWaiting;
}
