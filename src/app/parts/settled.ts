import { useEffect, useState } from 'preact/hooks';

/** A value as it last stood for some time, so that what depends on it sits out a drag. */
export function useSettled<T>(value: T, milliseconds: number): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), milliseconds);
    return () => clearTimeout(timer);
  }, [value, milliseconds]);
  return settled;
}

/** Whether a wait has been long enough to show. Showing each short one would flicker, and cost a frame. */
export function useLongWait(isWaiting: boolean): boolean {
  return useSettled(isWaiting, 250) && isWaiting;
}
