import { vi } from 'vitest';
import { toBase64Url } from '../../../lib/base/bytes.ts';
import { createSiteDwn } from '../../../lib/features/apps/dwn/site-dwn.ts';
import { apps } from '../../../lib/features/apps/feature.ts';
import { installProtocols } from '../../../lib/features/apps/permissions/protocols.ts';
import { sharing } from '../../../lib/features/sharing/feature.ts';
import { createProvider } from '../../../lib/provider/provider.ts';
import { createDispatcher } from '../../../lib/runtime/transports/sites/dispatcher.ts';
import { createSiteSession } from '../../../lib/runtime/transports/sites/session.ts';
import { startWallet } from '../../support/wallet.ts';
import { setUpVault } from '../vault/support.ts';

export const ALL = ['read', 'write', 'delete', 'query', 'subscribe'];

export const definitionOf = (protocol) => ({
  protocol,
  published: true,
  types: { note: {} },
  structure: { note: { $actions: [{ who: 'anyone', can: ['create', 'update', 'delete', 'read'] }] } },
});

/** A page's `window.web5`, joined to the background as the bridge would join it. */
export function openPage(dispatch, origin) {
  const documentId = crypto.randomUUID();
  const calls = new Map();
  const received = [];
  let madeAt = 0;
  let lastOwnId = 1e9;
  let isDeaf = false;
  let session;
  const { provider, receive } = createProvider((sent) => {
    const message = JSON.parse(JSON.stringify(sent));
    if (message.kind === 'call') {
      madeAt = Math.max(Date.now() * 1000, madeAt + 1);
      calls.set(message.id, Object.assign(message, { documentId, hasGesture: true, madeAt, resent: false }));
    }
    if (message.kind === 'cancel') calls.delete(message.id);
    session.receive([message]);
  });
  const unheard = [];

  function reconnect() {
    session?.end();
    isDeaf = false;
    let pieces = '';
    session = createSiteSession({
      caller: { origin, tabId: 1, frameId: 0, mayPrompt: true },
      dispatch,
      stayAwake: (work) => work,
      post(batch) {
        for (const { json: piece, id, ends, position, continues } of batch) {
          const json = pieces + piece;
          pieces = continues ? json : '';
          if (continues) continue;
          // Data still moves for a deaf page, so that its call gets as far as its effect.
          if (isDeaf && (ends || JSON.parse(json).kind === 'item')) {
            unheard.push(json);
            continue;
          }
          if (position !== undefined && calls.has(id)) calls.get(id).position = position;
          if (ends) calls.delete(id);
          received.push(json);
          receive(JSON.parse(json));
        }
      },
    });
    session.receive([...calls.values()].map((call) => ({ ...call, resent: true })));
  }

  reconnect();
  return {
    origin,
    web5: provider,
    /** A method by its name on the wire, as a page that has no Record for it could call it. */
    async call(method, input, data) {
      const id = --lastOwnId;
      const inline = data && { size: data.length, inline: toBase64Url(data) };
      const witness = { documentId, hasGesture: true, madeAt: Date.now() * 1000, resent: false };
      session.receive([
        { kind: 'call', id, method, via: 'provider', input: JSON.stringify(input), data: inline, ...witness },
      ]);
      const { result, error } = await vi.waitUntil(
        () => received.map((json) => JSON.parse(json)).find((answer) => answer.id === id),
        { timeout: 30_000, interval: 2 },
      );
      if (error) throw error;
      return result;
    },
    /** All that the background has told the page, as JSON text. */
    received,
    /** From now on answers are lost, as when the worker stops just before it posts them. */
    loseAnswers() {
      isDeaf = true;
      unheard.length = 0;
      return unheard;
    },
    reconnect,
    close: () => session.end(),
  };
}

/** A whole wallet with one identity. `replace(services)` gives the gate other services, such as spies. */
export async function openWallet({ curve = 'Ed25519', replace = (_services) => ({}) } = {}) {
  const services = startWallet();
  await setUpVault(services);
  const { did } = await services.identities.create({ name: 'Me', method: 'jwk', curve });
  const replaced = replace(services);
  const siteDwn = createSiteDwn({ ...services, ...replaced });
  const gate = { ...services, ...replaced, siteDwn };
  const shared = { ...gate, ...sharing.start(gate) };
  const dispatch = createDispatcher(
    { ...apps.siteMethods({ ...services, siteDwn }), ...sharing.siteMethods(shared) },
    services,
  );
  const grant = (origin, grants, mayPublish = true) =>
    services.connections.put({
      origin,
      did,
      displayName: 'Site',
      grants,
      mayPublish,
      connectedAt: Date.now(),
    });
  const install = (...protocols) => installProtocols(services, did, protocols.map(definitionOf));

  return {
    ...services,
    did,
    grant,
    install,
    openPage: (origin) => openPage(dispatch, origin),
    /** A new site that holds these grants. */
    async site(grants = [], mayPublish = true) {
      const origin = `https://${crypto.randomUUID()}.test`;
      await install(...grants.flatMap(({ protocol }) => protocol ?? []));
      await grant(origin, grants, mayPublish);
      return openPage(dispatch, origin);
    },
  };
}
