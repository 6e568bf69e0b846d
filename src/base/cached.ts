/** The item under a key, which is made and kept if there is none yet. */
export function cached<Key, Item>(map: Map<Key, Item>, key: Key, make: () => NoInfer<Item>): Item {
  const item = map.get(key) ?? make();
  map.set(key, item);
  return item;
}
