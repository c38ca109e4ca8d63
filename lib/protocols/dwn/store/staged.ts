/** Changes that wait for a commit: a value to store, or null to delete. Those since the savepoint can be taken back. */
export class Staged<Value> {
  readonly changes = new Map<string, Value | null>();
  readonly #before = new Map<string, Value | null | undefined>();

  set(key: string, value: Value | null): void {
    if (!this.#before.has(key)) this.#before.set(key, this.changes.get(key));
    this.changes.set(key, value);
  }

  /** What was staged for the key at the savepoint. */
  atSavepoint(key: string): Value | null | undefined {
    return this.#before.has(key) ? this.#before.get(key) : this.changes.get(key);
  }

  savepoint(): void {
    this.#before.clear();
  }

  rollBack(): void {
    for (const [key, value] of this.#before) {
      if (value === undefined) this.changes.delete(key);
      else this.changes.set(key, value);
    }
    this.#before.clear();
  }

  get stored(): Value[] {
    return [...this.changes.values()].filter((value) => value !== null);
  }

  get deletedKeys(): string[] {
    return [...this.changes].flatMap(([key, value]) => (value === null ? key : []));
  }
}
