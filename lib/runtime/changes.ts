import type { Emitter } from '../base/emitter.ts';

/**
 * Tells open wallet pages what to load again. A topic is the part of a wallet method's name before
 * the dot: emitting `vault` refreshes `vault.status`.
 */
export type Changes = Emitter<string>;
