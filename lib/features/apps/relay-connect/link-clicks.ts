import { browser } from 'wxt/browser';

/** What the content script sends. */
export interface LinkClick {
  connectLink: string;
}

/** Hears of `web5://connect` links that the user clicks, with the origin that the browser vouches for. */
export function onLinkClicked(listener: (link: string, origin: string) => Promise<void>): void {
  if (!browser?.runtime?.id) return;
  browser.runtime.onMessage.addListener((message: Partial<LinkClick> | undefined, { origin, frameId }) => {
    const link = message?.connectLink;
    if (typeof link === 'string' && frameId === 0 && origin?.startsWith('http')) void listener(link, origin);
  });
}
