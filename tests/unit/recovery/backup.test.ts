import fc from 'fast-check';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { openBlob } from '../../../lib/base/crypto/sealed-blob.ts';
import { WalletError } from '../../../lib/base/errors.ts';
import { DAY, HOUR } from '../../../lib/base/time.ts';
import { parseContents } from '../../../lib/features/recovery/backup/contents.ts';
import { readPreamble, SEALED_CHUNK_SIZE } from '../../../lib/features/recovery/backup/envelope.ts';
import { decodeValues, encodeValue } from '../../../lib/features/recovery/backup/values.ts';
import { generatePhrase } from '../../../lib/features/vault/phrase.ts';
import { fixtureFolders, readFixture } from '../../support/stored-formats.ts';
import { PASSWORD, restartBrowser, setUpVault } from '../vault/support.ts';
import {
  deadAddress,
  emptyDevice,
  loadBackup,
  readNote,
  saveBackup,
  setUpDevice,
  writeNote,
} from './support.ts';

const SEEDED = { seed: 5, numRuns: 150 };
const LARGE = 'large ✓ '.repeat(250_000);

let source;
let did;
let notes;
let file;

beforeAll(async () => {
  source = await setUpDevice({ relays: [await deadAddress()] });
  did = (await source.identities.active()).did;
  notes = [await writeNote(source, did, 'small'), await writeNote(source, did, LARGE)];
  await source.db.settings.bulkPut([
    { key: 'sync.terms sealed', value: await source.vault.seal(Uint8Array.of(7)) },
    { key: 'apps.developerMode', value: true },
    ...Array.from({ length: 450 }, (_, value) => ({ key: `sync.terms many.${value}`, value })),
  ]);
  await source.vault.setPin('123456', PASSWORD);
  await source.recovery.identityList.reconcile();
  file = await saveBackup(source);
});

async function expectUntouched({ db, vault, platform }) {
  expect(platform.scratch.files.size).toBe(0);
  expect(await vault.status()).toEqual({ state: 'missing' });
  expect(await Promise.all([db.identities.count(), db.dwnMessages.count(), db.wrappedKeys.count()])).toEqual([
    0, 0, 0,
  ]);
}

async function decodeAll(parts) {
  const values = [];
  for await (const { value } of decodeValues(new Blob(parts))) values.push(value);
  return values;
}

async function parseAll(contents) {
  const batches = [];
  for await (const batch of parseContents(source.db, contents)) batches.push(batch);
  return batches;
}

it('restores everything with no network, and goes on working', async () => {
  const device = emptyDevice();
  await loadBackup(device, file);
  expect(await device.identities.list()).toEqual(await source.identities.list());
  expect(await device.recovery.setup.status()).toBeUndefined();
  expect(await readNote(device, did, notes[0])).toBe('small');
  expect((await readNote(device, did, notes[1])) === LARGE).toBe(true);
  expect(await device.vault.unseal((await device.db.settings.get('sync.terms sealed')).value)).toEqual(
    Uint8Array.of(7),
  );
  expect(await device.db.settings.where('key').startsWith('sync.terms many.').count()).toBe(450);
  await writeNote(device, did, 'later');
  expect((await device.replica.cids(did)).slice(0, -1)).toEqual(await source.replica.cids(did));

  expect(await device.db.settings.get('apps.developerMode')).toBeUndefined();
  expect(await device.vault.status()).toMatchObject({ pin: 'none' });
  await restartBrowser(device).vault.unlock(PASSWORD);
  await expect(loadBackup(device, file)).rejects.toThrow('in use');
});

describe('saving', () => {
  const newDevice = async () => setUpDevice({ relays: [await deadAddress()] });

  /** Passes each piece that is written to a temporary file through `change`. */
  function interfere({ platform: { scratch } }, change) {
    const { create } = scratch;
    scratch.create = async () => {
      const file = await create();
      return { ...file, append: async (bytes) => file.append(await change(bytes)) };
    };
  }

  async function expectNothingSaved({ platform, recovery }) {
    expect(platform.scratch.files.size).toBe(0);
    expect(await recovery.saving.lastSavedAt()).toBeUndefined();
  }

  it('refuses a file that the disk gives back changed', async () => {
    const device = await newDevice();
    await writeNote(device, (await device.identities.active()).did, LARGE);
    interfere(device, (bytes) =>
      bytes.length === SEALED_CHUNK_SIZE ? bytes.with(99, bytes[99] ^ 1) : bytes,
    );
    await expect(saveBackup(device)).rejects.toThrow('did not read back');
    await expectNothingSaved(device);
  });

  it.each([
    ['cancelled', ({ recovery }) => recovery.saving.cancel()],
    ['locked', ({ vault }) => vault.lock()],
  ])('stops when it is %s', async (cause, stop) => {
    const device = await newDevice();
    interfere(device, async (bytes) => {
      await stop(device);
      return bytes;
    });
    await expect(saveBackup(device)).rejects.toThrow(cause);
    await expectNothingSaved(device);
  });

  it('puts no record in clear into a temporary file', async () => {
    const device = await newDevice();
    const { did } = await device.identities.active();
    const secret = 'Quixotic zebra plan';
    await writeNote(device, did, secret);
    const written = [];
    interfere(device, (bytes) => written.push(Buffer.from(bytes)) && bytes);
    await saveBackup(device);
    const found = [did, 'text/plain', Buffer.from(secret).toString('base64url')].filter((text) =>
      Buffer.concat(written).includes(text),
    );
    // The DID is stored in clear, so finding it shows that the search can find something.
    expect(found).toEqual([did]);
  });

  it('has a lock remove its copy of the rows while some of them may be in clear', async () => {
    const device = await newDevice();
    const { files } = device.platform.scratch;
    device.db.oldRows.mayExist = () => true;
    let left;
    const { create } = device.platform.scratch;
    device.platform.scratch.create = async (options) => {
      const file = await create(options);
      if (files.size < 2) return file;
      await device.vault.lock();
      await expect.poll(() => files.has(file.name)).toBe(false);
      left = files.size;
      return file;
    };
    await expect(saveBackup(device)).rejects.toThrow('The wallet locked');
    expect(left).toBe(1);
  });

  it('counts a file only once a page has taken it, and clears it away later', async () => {
    const device = await newDevice();
    await device.recovery.saving.prepare(PASSWORD);
    await device.platform.ring('clear temporary files');
    expect(device.platform.scratch.files.size).toBe(1);
    vi.setSystemTime(Date.now() + 2 * HOUR);
    onTestFinished(() => vi.useRealTimers());
    await device.platform.ring('clear temporary files');
    await expectNothingSaved(device);
  });

  it('reminds a user with no server, once a week, that their file is old', async () => {
    const device = await newDevice();
    await saveBackup(device);
    onTestFinished(() => vi.useRealTimers());
    const start = Date.now();
    const remindersOnDay = async (day) => {
      vi.setSystemTime(start + day * DAY);
      await device.platform.ring('backup reminder');
      return device.platform.shown.notices.map(({ message }) => message);
    };
    expect(await remindersOnDay(6)).toEqual([]);
    expect(await remindersOnDay(8)).toEqual([expect.stringContaining('8 days ago')]);
    expect(await remindersOnDay(14)).toHaveLength(1);
    expect(await remindersOnDay(16)).toHaveLength(2);
  });
});

it('seals the large data of a released file into temporary files, and leaves none behind', async () => {
  const { backup, contents } = readFixture(fixtureFolders().find((folder) => folder.includes('database1')));
  const device = emptyDevice();
  const created = vi.spyOn(device.platform.scratch, 'create');
  await loadBackup(device, backup, { password: contents.password });
  const rows = await device.db.dwnData.toArray();
  expect(rows.length).toBeGreaterThan(0);
  for (const { content } of rows) expect((await openBlob(content)).size).toBe(content.size);
  // One holds the decrypted contents.
  expect(created).toHaveBeenCalledTimes(1 + rows.length);
  expect(device.platform.scratch.files.size).toBe(0);
});

it('shows nothing of its contents', () => {
  for (const text of [did, 'large', source.phrase.split(' ').slice(0, 2).join(' ')])
    expect(file.includes(text)).toBe(false);
});

it('opens with its phrase and a new password, and with nothing else', async () => {
  const device = emptyDevice();
  await expect(loadBackup(device, file, { password: 'wrong' })).rejects.toThrow('Wrong password');
  await expect(loadBackup(device, file, { phrase: generatePhrase(), password: PASSWORD })).rejects.toThrow(
    'another wallet',
  );
  await expectUntouched(device);
  await loadBackup(device, file, { phrase: source.phrase, password: 'a new password' });
  await device.vault.requirePassword('a new password');
  expect(await readNote(device, did, notes[0])).toBe('small');
});

it('fills a vault of the same phrase that has lost its database, and no other', async () => {
  const [same, other] = [emptyDevice(), emptyDevice()];
  await Promise.all([setUpVault(same, source.phrase), setUpVault(other)]);
  await expect(loadBackup(other, file)).rejects.toThrow('another wallet');
  await loadBackup(same, file);
  expect(await readNote(same, did, notes[0])).toBe('small');
});

it('takes the password that was chosen last, in a vault that the phrase has already made', async () => {
  const device = emptyDevice();
  await setUpVault(device, source.phrase);
  await loadBackup(device, file, { phrase: source.phrase, password: 'the second password' });
  const { vault } = restartBrowser(device);
  await expect(vault.unlock(PASSWORD)).rejects.toThrow('Wrong password');
  await vault.unlock('the second password');
});

it('stores nothing when the disk fills up on the way', async () => {
  const device = emptyDevice();
  const { put } = IDBObjectStore.prototype;
  const full = vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function (...input) {
    if (this.name === 'dwnData') throw new DOMException('Disk full', 'QuotaExceededError');
    return put.apply(this, input);
  });
  onTestFinished(() => full.mockRestore());
  await expect(loadBackup(device, file)).rejects.toThrow('Disk full');
  expect(full).toHaveBeenCalled();
  await expectUntouched(device);
});

it.each([
  ['an empty file', () => Buffer.alloc(0), 'is empty'],
  ['another kind of file', () => Buffer.from('{"did":"did:dht:x"}'), 'not a Bearer Wallet backup'],
  ['a newer format', () => Buffer.from('Bearer Wallet backup 2\nanything'), 'newer Bearer Wallet'],
  ['a file with a byte-order mark', () => Buffer.concat([Buffer.from('\ufeff'), file]), 'as text'],
  ['a file in UTF-16', () => Buffer.from(file.toString('latin1'), 'utf16le'), 'as text'],
  [
    'a file with CRLF',
    () => Buffer.from(file.toString('latin1').replaceAll('\n', '\r\n'), 'latin1'),
    'as text',
  ],
  ['the preamble alone', (_, offset) => file.subarray(0, offset), 'cut short'],
  ['a file without its last chunk', (size, offset) => file.subarray(0, offset + 2 * size), 'cut short'],
  ['a file with a byte added', () => Buffer.concat([file, Buffer.of(10)]), 'damaged'],
  [
    'two chunks changed round',
    (size, offset) => {
      const [first, second, rest] = [offset, offset + size, offset + 2 * size];
      return Buffer.concat([
        file.subarray(0, first),
        file.subarray(second, rest),
        file.subarray(first, second),
        file.subarray(rest),
      ]);
    },
    'damaged',
  ],
])('refuses %s', async (_, make, cause) => {
  const device = emptyDevice();
  await expect(loadBackup(device, make(SEALED_CHUNK_SIZE, readPreamble(file).length))).rejects.toThrow(cause);
  await expectUntouched(device);
});

it('refuses the rows of a newer database', async () => {
  const newer = new Blob(encodeValue({ databaseVersion: source.db.verno + 1 }));
  await expect(parseAll(newer)).rejects.toThrow('newer Bearer Wallet');
});

describe('properties', () => {
  it('any stored value makes the round trip', () => {
    const key = fc.oneof(fc.string(), fc.constantFrom('$', '__proto__', '0'));
    const values = fc.anything({ key, withBigInt: true, withDate: true, withUnicodeString: true });
    const value = fc.record({ any: values, bytes: fc.array(fc.uint8Array()) }, { noNullPrototype: true });
    const roundTrip = async (originals) => {
      expect(await decodeAll(originals.flatMap(encodeValue))).toEqual(originals);
    };
    const examples = [[[{ $: 'bytes', size: 9 }, -0, Number.NaN, [undefined], '\ud800']]];
    return fc.assert(fc.asyncProperty(fc.array(value, { maxLength: 3 }), roundTrip), { ...SEEDED, examples });
  });

  it('a Blob keeps its bytes and its type', async () => {
    const [[blob]] = await decodeAll(encodeValue([new Blob(['text'], { type: 'text/plain' })]));
    expect([await blob.text(), blob.type]).toEqual(['text', 'text/plain']);
  });

  it('changed contents give rows or a clear error', async () => {
    const values = [
      { databaseVersion: 1 },
      ['settings', { key: 'k', value: [Uint8Array.of(1), new Blob(['x']), 1n, new Date(0)] }],
    ];
    const sound = new Uint8Array(await new Blob(values.flatMap(encodeValue)).arrayBuffer());
    const position = fc.nat(sound.length - 1);
    const parse = async (at, byte, end) => {
      const outcome = await parseAll(new Blob([sound.with(at, byte).subarray(0, end)])).catch(
        (error) => error,
      );
      expect(outcome).toBeInstanceOf(outcome instanceof Error ? WalletError : Array);
    };
    await fc.assert(
      fc.asyncProperty(position, fc.nat(255), fc.option(position, { nil: undefined, freq: 2 }), parse),
      { ...SEEDED, numRuns: 600 },
    );
  });

  it('a file with any byte changed is refused, and nothing is stored', async () => {
    const small = await saveBackup(await setUpDevice({ relays: [await deadAddress()] }));
    const device = emptyDevice();
    const position = fc.oneof(fc.nat(readPreamble(small).length), fc.nat(small.length - 1));
    const load = async (at, mask) => {
      const changed = Buffer.from(small);
      changed[at] ^= mask;
      await expect(loadBackup(device, changed)).rejects.toBeInstanceOf(WalletError);
    };
    await fc.assert(fc.asyncProperty(position, fc.integer({ min: 1, max: 255 }), load), SEEDED);
    await expectUntouched(device);
  });
});
