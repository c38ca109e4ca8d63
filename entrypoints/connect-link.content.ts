import { browser } from 'wxt/browser';
import { defineContentScript } from 'wxt/utils/define-content-script';
import type { LinkClick } from '../lib/connect/link-clicks.ts';
import { PROVIDER_PAGES } from '../lib/provider/injection.ts';

// An extension cannot register the web5: scheme, so it takes the user's clicks on such links itself.
function takeClick(event: MouseEvent): void {
  const link = event.composedPath().find((target) => target instanceof HTMLAnchorElement);
  // An updated or removed extension leaves this script behind without an id.
  if (!event.isTrusted || !link || !/^web5:\/\/connect\b/i.test(link.href) || !browser.runtime?.id) return;
  event.preventDefault();
  void browser.runtime.sendMessage({ connectLink: link.href } satisfies LinkClick);
}

export default defineContentScript({
  matches: PROVIDER_PAGES,
  runAt: 'document_start',
  noScriptStartedPostMessage: true,
  main: () => addEventListener('click', takeClick, true),
});
