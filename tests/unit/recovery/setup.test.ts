import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { memoryPlatform } from '../../support/platform.ts';
import { PASSWORD, setUpVault } from '../vault/support.ts';
import { emptyDevice, finishSetup } from './support.ts';

let relay;
beforeAll(async () => {
  relay = await startDidRelay();
});
afterAll(() => relay.stop());

const restart = ({ db, platform }) => emptyDevice({ name: db.name, platform: memoryPlatform(platform) });

it('shows the same phrase after a restart, and makes no identity and no request before it is confirmed', async () => {
  const requests = vi.spyOn(globalThis, 'fetch');
  const first = emptyDevice();
  await first.recovery.setup.create(PASSWORD);
  const { phrase, positions } = await first.recovery.setup.newPhrase();
  const device = restart(first);
  const { setup } = device.recovery;
  expect(await setup.newPhrase()).toEqual({ phrase, positions });
  await expect(finishSetup(device, { relays: [relay.url] })).rejects.toThrow('step');

  const words = positions.map((position) => ` ${phrase.split(' ')[position - 1].toUpperCase()} `);
  await expect(setup.confirmPhrase(words.with(1, 'nonsense'))).rejects.toThrow(`not word ${positions[1]}`);
  await setup.confirmPhrase(words);
  await expect(setup.newPhrase()).rejects.toThrow('step');
  await expect(finishSetup(device, { relays: [relay.url], server: 'ftp://x' })).rejects.toThrow(
    'not a web address',
  );
  expect(requests).not.toHaveBeenCalled();

  expect(await finishSetup(device, { relays: [relay.url] })).toBeUndefined();
  expect(await device.identities.list()).toMatchObject([{ name: 'Home', derivationIndex: 0, servers: [] }]);
  await expect(setup.startOver()).rejects.toThrow('in use');
  await expect(setup.create(PASSWORD)).rejects.toThrow('already set up');
});

it('finishes with one identity, however often the worker stops during the last step', async () => {
  let device = emptyDevice();
  await setUpVault(device);
  await device.resolver.relays.set([relay.url]);
  for (let stops = 0; stops < 2; stops++) {
    await device.db.vault.put({
      key: 'setup',
      value: { kind: 'create', step: 'working', choices: { name: 'Home' } },
    });
    device = restart(device);
    await vi.waitFor(async () => expect(await device.recovery.setup.status()).toBeUndefined(), 30_000);
  }
  expect(await device.identities.list()).toHaveLength(1);
});

it('starts over from an unfinished setup, but never erases a vault whose database was lost', async () => {
  const device = emptyDevice();
  await setUpVault(device);
  expect(await device.recovery.setup.status()).toMatchObject({
    kind: 'restore',
    step: 'servers',
    canStartOver: false,
  });
  await finishSetup(device, { relays: [relay.url] });
  await expect(device.recovery.setup.startOver()).rejects.toThrow('in use');

  const unfinished = emptyDevice();
  await unfinished.recovery.setup.create(PASSWORD);
  await unfinished.recovery.setup.startOver();
  expect(await restart(unfinished).vault.status()).toEqual({ state: 'missing' });
});
