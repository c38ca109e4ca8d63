import { ASK_WALLET, type AskWallet } from './digital-credentials/wire.ts';
import { createProvider } from './provider.ts';
import type { ProviderInfo } from './types.ts';
import { TO_BRIDGE, TO_PAGE } from './wire.ts';

/** Gives the page its `window.web5`. This runs in the page's own world, so it holds no secret. */
export function installProvider(info: ProviderInfo): void {
  // Events reach the bridge at once, while the user's gesture still counts, and no other frame hears them.
  const { provider, receive, recheckConnection, askForCredential } = createProvider((message) => {
    dispatchEvent(new CustomEvent(TO_BRIDGE, { detail: JSON.stringify(message) }));
  });

  addEventListener(TO_PAGE, (event) => receive(JSON.parse((event as CustomEvent<string>).detail)));
  addEventListener(ASK_WALLET, (event) => {
    const { detail } = event as CustomEvent<AskWallet>;
    detail.answer = askForCredential(detail);
  });
  addEventListener('pageshow', ({ persisted }) => {
    if (persisted) void recheckConnection();
  });

  const detail = Object.freeze({ info: Object.freeze(info), provider });
  const announce = (): void => void dispatchEvent(new CustomEvent('web5:announceProvider', { detail }));
  addEventListener('web5:requestProvider', announce);
  // It stays writable, since existing dapps keep their own Web5 object under this name.
  window.web5 ??= provider;
  announce();
}
