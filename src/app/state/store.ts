import { useLayoutEffect, useState } from 'preact/hooks';

/** A value that parts of the page can follow. */
export class Store<T extends object> {
  value: T;
  private readonly listeners = new Set<() => void>();

  constructor(value: T) {
    this.value = value;
  }

  set(changes: Partial<T>): void {
    this.replace({ ...this.value, ...changes });
  }

  /** `first` runs before any listener hears of the new value. */
  replace(value: T, first?: () => void): void {
    this.value = value;
    first?.();
    for (const listener of [...this.listeners]) listener();
  }

  /** Returns the function that ends the subscription. */
  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }
}

/** One part of a store. The component is drawn again only when that part changes. */
export function usePart<T extends object, Key extends keyof T>(store: Store<T>, key: Key): T[Key] {
  const [, setPart] = useState(store.value[key]);
  useLayoutEffect(() => {
    const update = (): void => setPart(store.value[key]);
    update();
    return store.subscribe(update);
  }, [store, key]);
  return store.value[key];
}
