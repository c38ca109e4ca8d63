import { browser } from 'wxt/browser';
import type { Services } from '../background/services.ts';
import { SITE_PORT } from '../provider/wire.ts';
import { createSiteMethods } from './site-methods.ts';
import { createBroadcasts } from './site-transport/broadcasts.ts';
import { createDispatcher } from './site-transport/dispatcher.ts';
import { callerOf } from './site-transport/sender.ts';
import { createSiteSession } from './site-transport/session.ts';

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
