/** A cache that forgets its oldest entry when it is full. */
export class BoundedMap<Key, Value> extends Map<Key, Value> {
  readonly #capacity: number;
  /** It goes on from the last entry that was forgotten. A new one would walk past every gap before it. */
  #oldest: MapIterator<Key> | undefined;

  constructor(capacity: number) {
    super();
    this.#capacity = capacity;
  }

  override set(key: Key, value: Value): this {
    if (this.size >= this.#capacity && !this.has(key)) {
      this.#oldest ??= this.keys();
      this.delete(this.#oldest.next().value as Key);
    }
    return super.set(key, value);
  }

  remember(key: Key, compute: () => Value): Value {
    const known = this.get(key);
    if (known !== undefined || this.has(key)) return known as Value;
    const value = compute();
    this.set(key, value);
    return value;
  }
}
