import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { listenOnLoopback } from '../../../sandbox/http.ts';
import { startPfis } from '../../../sandbox/pfi/index.ts';
import { memoryPlatform } from '../../support/platform.ts';
import { adoptSharedJwk } from '../../support/shared-identity.ts';
import { startWallet } from '../../support/wallet.ts';
import { eventually } from '../prompts/support.ts';
import { PASSWORD, setUpVault } from '../vault/support.ts';

export const DIALECTS = ['legacy', 'final'];
export const IBAN = 'DE89370400440532013000';
export const TO_ADA = { kind: 'SEPA', details: { accountHolder: 'Ada Okafor', iban: IBAN } };
export const CARD = {
  kind: 'DEBIT_CARD',
  details: { cardNumber: '5555555555554444', expiryDate: '12/30', cvv: '7391' },
};

const RealDate = Date;
let skipped = 0;
const now = () => RealDate.now() + skipped;

/** Moves the clock of the wallet and of the providers forward, for the rest of the file. */
export function skipTime(milliseconds) {
  skipped += milliseconds;
  globalThis.Date = new Proxy(RealDate, {
    construct: (_date, parts, target) => Reflect.construct(RealDate, parts.length ? parts : [now()], target),
    get: (_date, name) => (name === 'now' ? now : RealDate[name]),
  });
}

/** Every copy of such a message that reached the provider. */
export const received = (pfi, id, kind) =>
  pfi.received.filter(({ metadata }) => metadata.exchangeId === id && metadata.kind === kind);

/** Carries one device's records to another, as a server would, and resolves what it carried. */
export async function sync(from, to) {
  await eventually(async () => expect(await from.db.exchanges.where({ unshared: 1 }).count()).toBe(0));
  const cids = await from.replica.cids(from.did);
  const entries = await Promise.all(cids.map((cid) => from.replica.read(from.did, cid)));
  await to.replica.applyPulled(to.did, entries, { source: 'https://dwn.test' });
  return entries;
}

/** A whole wallet's background. `restart` stops it and gives the next, on the same disk. */
function boot(workers, { name, platform }) {
  const services = startWallet({ name, platform });
  const { page } = services;
  const wallet = {
    ...services,
    view: (id) => page('payment.get', { id }),

    /** The input of `payment.requestQuote`, by default for $10 from the balance to Ada's euro account. */
    async request(pfi, { payoutCurrency = 'EUR', ...overrides } = {}) {
      const { amount = '10', payin = { kind: 'STORED_BALANCE' }, payout = TO_ADA } = overrides;
      const wish = { amount, payinCurrency: 'USD', payoutCurrency };
      const offers = await page('offer.find', { pfiDid: pfi.did, wish });
      const { did, pfiDid, offeringId } = offers.find((offer) => offer.payout.kind === payout.kind);
      return { paymentId: crypto.randomUUID(), did, pfiDid, offeringId, amount, payin, payout, ...overrides };
    },

    ask: async (pfi, overrides) => page('payment.requestQuote', await wallet.request(pfi, overrides)),

    /** Waits until the payment's view has these properties, or this stage. */
    reaches: (id, expected) =>
      eventually(async () => {
        const view = await wallet.view(id);
        expect(view).toMatchObject(typeof expected === 'string' ? { stage: expected } : expected);
        return view;
      }),

    quoted: async (pfi, overrides) => wallet.reaches(await wallet.ask(pfi, overrides), 'quoted'),
    order: ({ id, quote }, secret = PASSWORD) => page('payment.order', { id, quoteId: quote.id, secret }),

    /** Pays, and lets the provider's plan run to its close. */
    async pay(pfi, overrides) {
      const payment = await wallet.quoted(pfi, overrides);
      await wallet.order(payment);
      skipTime(2000);
      return wallet.reaches(payment.id, { reason: expect.any(String) });
    },

    stop() {
      services.stop();
      workers.delete(wallet);
    },

    async restart({ browser = false } = {}) {
      wallet.stop();
      const { local, session } = platform;
      const next = boot(workers, {
        name,
        platform: memoryPlatform(browser ? { local } : { local, session }),
      });
      if (browser) await next.vault.unlock(PASSWORD);
      return Object.assign(next, { did: wallet.did });
    },
  };
  workers.add(wallet);
  return wallet;
}

/** The sandbox's two providers for the file, and wallets that reach them. */
export function marketplace() {
  const servers = [];
  const workers = new Set();
  let dataDir;
  let didRelayUrl;
  const market = {
    async listen(handler) {
      servers.push(await listenOnLoopback(handler));
      return servers.at(-1);
    },

    /** With the `phrase` of another, it is a second device of the same identity. */
    async wallet({ phrase } = {}) {
      const wallet = boot(workers, { name: crypto.randomUUID(), platform: memoryPlatform() });
      await wallet.resolver.relays.set([didRelayUrl]);
      wallet.phrase = await setUpVault(wallet, phrase);
      wallet.did = (await adoptSharedJwk(wallet, 'Me')).did;
      return wallet;
    },
  };
  beforeAll(async () => {
    dataDir = await mkdtemp(join(tmpdir(), 'bearer-pfis-'));
    servers.push(await startDidRelay());
    didRelayUrl = servers[0].url;
    const context = { dataDir, didRelayUrl, listen: (_name, handler) => market.listen(handler) };
    const issuer = { did: 'did:example:issuer', idvUrl: didRelayUrl };
    [market.legacy, market.final] = await startPfis(context, issuer);
  });
  afterEach(() => {
    for (const worker of workers) worker.stop();
    for (const dialect of DIALECTS) market[dialect].act();
  });
  afterAll(async () => {
    for (const server of servers) await server.stop();
    await rm(dataDir, { recursive: true, force: true });
  });
  return market;
}

/** Puts `handle(request, pass)` between wallets and a provider, until the test ends. */
export function interceptor() {
  const realFetch = globalThis.fetch;
  afterEach(() => {
    globalThis.fetch = realFetch;
  });
  return (pfi, handle) => {
    globalThis.fetch = (input, init) => {
      const pass = () => realFetch(input, init);
      const { origin, pathname: path } = new URL(input.url ?? input);
      return origin === pfi.url ? handle({ path, method: init?.method ?? 'GET' }, pass) : pass();
    };
  };
}

/** For an interceptor: the provider's list, as `change` rewrites it. */
export const rewritten = async (pass, change) => {
  const response = await pass();
  return response.ok ? Response.json({ data: change((await response.json()).data) }) : response;
};
