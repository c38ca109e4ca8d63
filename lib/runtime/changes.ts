import type { Emitter } from '../base/emitter.ts';

/** The part of a wallet method's name before the dot. A method under any other name does not compile. */
export type Topic =
  | 'app'
  | 'backup'
  | 'backupProgress'
  | 'balance'
  | 'connect'
  | 'contact'
  | 'credential'
  | 'identity'
  | 'leftover'
  | 'link'
  | 'offer'
  | 'payment'
  | 'problem'
  | 'prompt'
  | 'provider'
  | 'record'
  | 'recordList'
  | 'resolver'
  | 'sealing'
  | 'setup'
  | 'sharing'
  | 'sync'
  | 'vault';

/** Tells open wallet pages what to load again: emitting `vault` refreshes `vault.status`. */
export type Changes = Emitter<Topic>;
