import { expect, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { installProtocols } from '../../../lib/features/apps/permissions/protocols.ts';
import { createDispatcher } from '../../../lib/runtime/transports/sites/dispatcher.ts';
import { memoryPlatform } from '../../support/platform.ts';
import { startWallet } from '../../support/wallet.ts';
import { ALL, openPage } from '../provider/support.ts';
import { setUpVault } from '../vault/support.ts';

// Node 20 has none.
globalThis.WebSocket ??= WebSocket;

export const SITE = 'http://127.0.0.1:1';
export const MEMBER = 'thread/member';
const SEE = ['read', 'query', 'subscribe'];

export const chatAt = (protocol) => ({
  protocol,
  published: true,
  types: { letter: {}, reply: {}, thread: {}, member: {}, post: {} },
  structure: {
    letter: {
      $actions: [{ who: 'anyone', can: ['create', 'update'] }],
      reply: { $actions: [{ who: 'anyone', can: ['create'] }] },
    },
    thread: {
      member: { $role: true, $actions: [{ role: MEMBER, can: SEE }] },
      post: { $actions: [{ role: MEMBER, can: ['create', ...SEE] }] },
    },
  },
});
export const CHAT = chatAt('https://sharing.test/chat');
export const at = (protocolPath, more) => ({ protocol: CHAT.protocol, protocolPath, ...more });

/** A whole wallet with a did:dht, a server behind a proxy of its own, and a connected page. */
export async function startPerson(world, definitions = [CHAT]) {
  const [proxy, name, platform] = [await world.proxy(), crypto.randomUUID(), memoryPlatform()];
  let wallet = startWallet({ name, platform });
  await wallet.resolver.relays.set([world.relay.url]);
  await setUpVault(wallet);
  const { did } = await wallet.identities.create({ name: 'Me', servers: [proxy.url] });
  await installProtocols(wallet, did, definitions);
  const grants = definitions.map(({ protocol }) => ({ protocol, permissions: ALL }));
  await wallet.connections.put({
    origin: SITE,
    did,
    displayName: 'Chat',
    grants,
    mayPublish: false,
    connectedAt: Date.now(),
  });
  await wallet.sync.syncNow();
  const page = openPage(
    (...call) => createDispatcher(wallet.running.latest().siteMethods, wallet)(...call),
    SITE,
  );
  onTestFinished(async () => {
    page.close();
    expect(await wallet.problems.list()).toEqual([]);
    wallet.stop();
  });
  return {
    did,
    proxy,
    records: page.web5.dwn.records,
    wallet: () => wallet,
    write: async (data, message, more) =>
      (await page.web5.dwn.records.write({ data, message, ...more })).record,
    async texts(request) {
      const { records } = await page.web5.dwn.records.query(request);
      return (await Promise.all(records.map(({ data }) => data.text()))).sort();
    },
    serverDown() {
      proxy.setFaults(() => 'drop');
      proxy.cut();
    },
    restartWorker() {
      wallet.stop();
      wallet = startWallet({ name, platform: memoryPlatform({ session: platform.session }) });
      page.reconnect();
    },
  };
}
