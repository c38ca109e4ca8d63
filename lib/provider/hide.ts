/** Adds a member that no listing or copy shows. A Proxy may wrap its value, since it stays writable. */
export function hide(target: object, name: string, value: unknown): void {
  Object.defineProperty(target, name, { value, writable: true, configurable: true });
}
