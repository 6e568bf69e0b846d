/** One kind of event, which others may subscribe to. Subscribers are told in the order in which they subscribed. */
export class Signal<A, B = void, C = void, D = void> {
  private listeners: ((a: A, b: B, c: C, d: D) => void)[] = [];

  get hasSubscribers(): boolean {
    return this.listeners.length > 0;
  }

  /** Returns the function that ends the subscription. */
  subscribe(listener: (a: A, b: B, c: C, d: D) => void): () => void {
    this.listeners = [...this.listeners, listener];
    return () => (this.listeners = this.listeners.filter((other) => other !== listener));
  }

  emit(a: A, b: B, c: C, d: D): void {
    const { listeners } = this;
    for (let i = 0; i < listeners.length; i++) listeners[i](a, b, c, d);
  }
}
