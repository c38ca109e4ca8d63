import { utf8Bytes } from './bytes.ts';

export const jsonSize = (value: unknown): number => utf8Bytes(JSON.stringify(value) ?? '').length;

/** The last of the items, as many as fit into that many bytes of JSON. */
export function lastWithin<Item>(items: Item[], bytes: number): Item[] {
  let left = bytes;
  const firstDropped = items.findLastIndex((item) => {
    left -= jsonSize(item);
    return left < 0;
  });
  return items.slice(firstDropped + 1);
}

/** Shortens a list that has its newest first. The largest group pays, so that none can push out the others. */
export function trimLargestGroup<Item>(
  items: Item[],
  length: number,
  groupOf: (item: Item) => unknown,
): void {
  while (items.length > length) {
    const sizes = new Map<unknown, number>();
    for (const group of items.map(groupOf)) sizes.set(group, (sizes.get(group) ?? 0) + 1);
    const largest = Math.max(...sizes.values());
    items.splice(
      items.findLastIndex((item) => sizes.get(groupOf(item)) === largest),
      1,
    );
  }
}
