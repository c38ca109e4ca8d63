export type Unsubscribe = () => void;
export type Subscribe<Event = void> = (listener: (event: Event) => void) => Unsubscribe;

export interface Emitter<Event = void> {
  subscribe: Subscribe<Event>;
  emit(event: Event): void;
}

export function createEmitter<Event = void>(): Emitter<Event> {
  const listeners = new Set<(event: Event) => void>();
  return {
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    emit(event) {
      for (const listener of [...listeners]) listener(event);
    },
  };
}
