import { type Browser, browser } from 'wxt/browser';
import { SITE_PORT } from '../../../provider/wire.ts';
import type { RunningWallet } from '../../lifecycle.ts';
import type { SiteMethods } from '../../methods.ts';
import type { Platform } from '../../platform/types.ts';
import { createBroadcasts } from './broadcasts.ts';
import { createDispatcher, type Dispatch, type SiteAccess } from './dispatcher.ts';
import { callerOf } from './sender.ts';
import { createSiteSession, type SiteSession } from './session.ts';

/** Answers the bridges in web pages. Who calls is the browser's word, never the message's. */
export function serveSites(
  wallet: RunningWallet<SiteAccess, unknown, SiteMethods>,
  platform: Platform,
): void {
  const broadcasts = createBroadcasts(platform.session);
  const sessions = new Map<Browser.runtime.Port, SiteSession>();
  const nextDispatcher = (): Promise<Dispatch> =>
    wallet.ready().then(({ siteMethods, services }) => createDispatcher(siteMethods, services));
  let dispatcher = nextDispatcher();

  function end(port: Browser.runtime.Port): void {
    sessions.get(port)?.end();
    sessions.delete(port);
  }

  // To a page this is the worker stopping: its bridge sends its calls and subscriptions again.
  wallet.onStop(() => {
    dispatcher = nextDispatcher();
    for (const port of [...sessions.keys()]) {
      end(port);
      port.disconnect();
    }
  });

  browser.runtime.onConnect.addListener((port) => {
    if (port.name !== SITE_PORT) return;
    const caller = callerOf(port.sender);
    const session = createSiteSession({
      caller,
      dispatch: async (request, call) => (await dispatcher)(request, call),
      stayAwake: platform.stayAwake,
      post(messages) {
        try {
          port.postMessage(messages);
        } catch {
          // The port closed, and the news of it is still on its way.
          end(port);
        }
      },
    });
    sessions.set(port, session);
    port.onMessage.addListener(session.receive);
    port.onDisconnect.addListener(() => {
      // Chrome calls a page's move into the back/forward cache an error, and logs it unless it is read.
      void browser.runtime.lastError;
      end(port);
    });
    if (!caller) return;
    broadcasts
      .remember(caller)
      .catch((error) => wallet.latest().services.tasks.report('note a frame', error));
  });
}
