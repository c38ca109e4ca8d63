/** A cache that forgets its oldest entries when it is full. */
export class BoundedMap<Key, Value> extends Map<Key, Value> {
  readonly #capacity: number;

  constructor(capacity: number) {
    super();
    this.#capacity = capacity;
  }

  override set(key: Key, value: Value): this {
    if (this.size >= this.#capacity && !this.has(key)) this.#forgetOldest();
    return super.set(key, value);
  }

  /** Several at once, because finding a Map's first key means passing all that were deleted before it. */
  #forgetOldest(): void {
    let count = Math.ceil(this.#capacity / 32);
    for (const key of this.keys()) {
      this.delete(key);
      if (--count === 0) return;
    }
  }

  remember(key: Key, compute: () => Value): Value {
    if (!this.has(key)) this.set(key, compute());
    return this.get(key) as Value;
  }
}
