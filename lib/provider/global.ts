/**
 * The types of `window.web5`. Importing this module declares it on `Window`.
 * @module bearer-wallet/provider
 */
import type { Web5Provider } from './types.ts';

export type * from './types.ts';

// Apart from the types, because apps on `bearer-wallet/web5` declare a `window.web5` of their own.
declare global {
  /** The wallet. As with the browser's own optional features, check that it is there before using it. */
  var web5: Web5Provider;
}
