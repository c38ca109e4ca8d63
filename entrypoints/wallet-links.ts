import { browser } from 'wxt/browser';
import { defineUnlistedScript } from 'wxt/utils/define-unlisted-script';
import { linkKindOf } from '../lib/base/wallet-links.ts';
import type { LinkClick } from '../lib/runtime/platform/types.ts';

// An extension cannot register a wallet's schemes, so it takes the user's clicks on such links itself.
function takeClick(event: MouseEvent): void {
  const link = event.composedPath().find((target) => target instanceof HTMLAnchorElement);
  // An updated or removed extension leaves this script behind without an id.
  if (!event.isTrusted || !link || !linkKindOf(link.href) || !browser.runtime?.id) return;
  event.preventDefault();
  void browser.runtime.sendMessage({ walletLink: link.href } satisfies LinkClick);
}

// wxt.config.ts lists it as a content script. WXT's own wrapper for those would add 3 KB to every page.
export default defineUnlistedScript(() => addEventListener('click', takeClick, true));
