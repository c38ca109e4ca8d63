import { browser } from 'wxt/browser';
import { SITE_PORT } from '../../../provider/wire.ts';
import type { Services } from '../../../wallet/services.ts';
import { createSiteMethods } from '../../../wallet/site-methods.ts';
import { createBroadcasts } from './broadcasts.ts';
import { createDispatcher } from './dispatcher.ts';
import { callerOf } from './sender.ts';
import { createSiteSession } from './session.ts';

/** Answers the bridges in web pages. Who calls is the browser's word, never the message's. */
export function serveSites(services: Services): void {
  const { connections, platform } = services;
  const dispatch = createDispatcher(createSiteMethods(services), connections);
  const broadcasts = createBroadcasts(platform.session);

  connections.onChange(async ({ origin, did, ended }) => {
    // A site may hold several identities, and is connected while it holds any.
    if (ended && !(await connections.find(origin))) await broadcasts.fire(origin, 'disconnect', { did });
  });

  browser.runtime.onConnect.addListener((port) => {
    if (port.name !== SITE_PORT) return;
    const caller = callerOf(port.sender);
    const session = createSiteSession({
      caller,
      dispatch,
      stayAwake: platform.stayAwake,
      post(messages) {
        try {
          port.postMessage(messages);
        } catch {
          // The port closed, and the news of it is still on its way.
          session.end();
        }
      },
    });
    port.onMessage.addListener(session.receive);
    port.onDisconnect.addListener(() => {
      // Chrome calls a page's move into the back/forward cache an error, and logs it unless it is read.
      void browser.runtime.lastError;
      session.end();
    });
    if (caller) void broadcasts.remember(caller);
  });
}
