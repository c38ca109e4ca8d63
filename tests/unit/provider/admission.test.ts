import { expect, it, vi } from 'vitest';
import { startWallet } from '../../support/wallet.ts';
import { codeOf, eventually, nextPrompt, ORIGIN, siteCall } from '../prompts/support.ts';
import { PASSWORD, setUpVault } from '../vault/support.ts';

/** Every method's schema takes this. */
const INPUT = {
  did: 'did:example:ada',
  challenge: 'c',
  vcJwt: 'ey',
  presentationDefinition: {},
  payoutCurrency: 'EUR',
  amount: '1',
  message: { descriptor: {} },
  rawMessage: { descriptor: { interface: 'Records', method: 'Query' } },
  recordId: 'r',
};

async function connectedWallet() {
  const wallet = startWallet();
  await setUpVault(wallet);
  const { did } = await wallet.identities.create({ name: 'Ada', method: 'jwk' });
  await wallet.connections.put({ origin: ORIGIN, did, displayName: '', grants: [], connectedAt: 1 });
  return wallet;
}

const dwnCall = (overrides) => siteCall({ madeAt: Date.now() * 1000, push: vi.fn(), ...overrides });

it('refuses a stranger every method but five, in the same words whether locked or not', async () => {
  const wallet = await connectedWallet();
  const table = wallet.running.latest().siteMethods;
  const open = Object.keys(table).filter((name) => table[name].needs === 'nothing');
  expect(open.sort()).toEqual([
    'connect',
    'digitalCredentials.get',
    'disconnect',
    'moveIn.start',
    'permissions.list',
  ]);
  const guarded = Object.keys(table).filter((name) => !open.includes(name));
  const handlers = guarded.map((name) => vi.spyOn(table[name], 'handle'));
  const stranger = () => dwnCall({ origin: 'https://stranger.test' });
  const refusals = () =>
    Promise.all(
      guarded.map((name) =>
        wallet.site(name, INPUT, stranger()).catch(({ code, message }) => [code, message]),
      ),
    );

  const whileUnlocked = await refusals();
  expect(whileUnlocked).toEqual(guarded.map(() => ['notConnected', expect.any(String)]));
  await wallet.vault.lock();
  expect(await refusals()).toEqual(whileUnlocked);
  for (const handler of handlers) expect(handler).not.toHaveBeenCalled();
  expect(await wallet.prompts.list()).toEqual([]);
});

it('asks for an unlock, but not for a call that is bound to be refused', async () => {
  const wallet = await connectedWallet();
  await wallet.vault.lock();
  const asAnother = wallet.site('dwn.records.query', { author: 'did:example:bob' }, dwnCall());
  expect(await codeOf(asAnother)).toBe('forbidden');
  const query = wallet.site('dwn.records.query', {}, dwnCall());
  expect((await nextPrompt(wallet.prompts)).kind).toBe('unlock');
  await wallet.vault.unlock(PASSWORD);
  expect((await query).reply.status.code).toBe(200);
});

it('lets a subscription that comes back wait for an unlock, with no window', async () => {
  const wallet = await connectedWallet();
  await wallet.vault.lock();
  const [asked, waiting] = [
    vi.spyOn(wallet.prompts, 'ensureUnlocked'),
    vi.spyOn(wallet.vault, 'onLockChange'),
  ];
  const [stays, leaves] = [dwnCall({ position: 0 }), dwnCall({ position: 0 })];
  const [ended, left] = [stays, leaves].map((call) => wallet.site('dwn.records.subscribe', {}, call));
  await eventually(() => expect(waiting).toHaveBeenCalledTimes(2));
  leaves.leave();
  await expect(left).rejects.toBe(leaves.signal.reason);
  await wallet.vault.unlock(PASSWORD);
  await eventually(() => expect(stays.push).toHaveBeenCalledWith({ opened: expect.anything() }, 0));
  expect(asked).not.toHaveBeenCalled();
  stays.leave();
  await ended;
});
