import { expect, it, vi } from 'vitest';
import { isExpected } from '../../../lib/base/errors.ts';
import {
  parseContents,
  readContents,
  writeContents,
} from '../../../lib/features/recovery/backup/contents.ts';
import { defineSetting } from '../../../lib/runtime/database/settings.ts';
import { defineTable, identityIn } from '../../../lib/runtime/database/table.ts';
import { featureList, noMethods, nothingToRelease, nothingToStop } from '../../../lib/runtime/feature.ts';
import { startWallet } from '../../support/wallet.ts';

const table = (overrides) =>
  defineTable({
    indexes: 'id',
    sealed: 'nothing',
    inBackup: true,
    durability: 'strict',
    belongsTo: identityIn(({ did }) => did),
    ...overrides,
  });

/** A wallet of one feature that the runtime has never heard of. */
function walletOf(overrides, name) {
  const feature = {
    tables: { pets: table(), cache: table({ inBackup: false }) },
    settings: {
      owners: defineSetting({
        fallback: [],
        inBackup: true,
        belongsTo: { without: (dids, did) => dids.filter((other) => other !== did) },
      }),
      local: defineSetting({ fallback: 0, inBackup: false, belongsTo: 'noIdentity' }),
    },
    migrations: [],
    start: () => ({}),
    stop: nothingToStop,
    releaseIdentity: nothingToRelease,
    methods: noMethods,
    siteMethods: noMethods,
    ...overrides,
  };
  return startWallet({ name, list: featureList().add(feature) });
}

const PETS = [
  { id: 1, did: 'ada', name: 'Rex' },
  { id: 2, did: 'bo', name: 'Tom' },
  { id: 3, did: 'bo', name: '' },
];

async function filled(overrides, name) {
  const wallet = walletOf(overrides, name);
  const { db } = wallet;
  await Promise.all([db.pets.bulkPut(PETS), db.cache.bulkPut(PETS)]);
  await Promise.all([db.setting.owners.set(['ada', 'bo']), db.setting.local.set(1)]);
  return wallet;
}

const contentsOf = async ({ db, platform }) => readContents(db, await platform.scratch.create());

it('backs up what is declared to be in a backup, and nothing else', async () => {
  const wallet = await filled();
  await wallet.db.settings.put({ key: 'undeclared', value: 1 });
  const tables = {};
  for await (const { table, rows } of parseContents(wallet.db, await contentsOf(wallet)))
    tables[table] = rows;
  expect(tables).toEqual({
    pets: PETS,
    settings: [{ key: 'owners', value: ['ada', 'bo'] }],
  });
});

it('erases an identity from every table and setting', async () => {
  const wallet = await filled();
  await wallet.lifecycle.removeIdentity('bo');
  const { db } = wallet;
  expect([await db.pets.toArray(), await db.cache.toArray()]).toEqual([[PETS[0]], [PETS[0]]]);
  expect(await db.setting.owners.get()).toEqual(['ada']);
});

it('erases nothing if a feature refuses, or if one table fails', async () => {
  const refusing = await filled({ releaseIdentity: () => Promise.reject(new Error('It stays')) });
  await expect(refusing.lifecycle.removeIdentity('bo')).rejects.toThrow('It stays');
  expect(await refusing.db.pets.toArray()).toEqual(PETS);

  const releaseIdentity = async () => [
    { table: 'pets', keys: [2] },
    { table: 'missing', keys: [1] },
  ];
  const failing = await filled({ releaseIdentity });
  await expect(failing.lifecycle.removeIdentity('bo')).rejects.toThrow('missing');
  expect(await failing.db.pets.toArray()).toEqual(PETS);
});

it('leaves stopped features no way to change anything', async () => {
  const [stop, alarm, timer] = [vi.fn(), vi.fn(), vi.fn()];
  let starts = 0;
  const start = ({ platform }) => {
    const number = ++starts;
    platform.every('alarm', 1, () => alarm(number));
    return { number };
  };
  const wallet = await filled({ start, stop });
  const old = wallet.running.latest().services;
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  old.tasks.after('timer', 1000, timer);
  const restarting = wallet.lifecycle.whileStopped(async () => {
    vi.runAllTimers();
    vi.useRealTimers();
  });
  await restarting;

  expect(stop.mock.calls.map(([{ number }]) => number)).toEqual([1]);
  await wallet.platform.ring('alarm');
  expect([alarm.mock.calls, timer.mock.calls]).toEqual([[[2]], []]);
  await expect(old.db.open()).rejects.toMatchObject({ name: 'DatabaseClosedError' });
  const refusal = await old.db.pets.clear().catch((error) => error);
  expect([refusal.name, isExpected(refusal)]).toEqual(['DatabaseClosedError', true]);
  await expect(old.platform.session.set('key', 1)).rejects.toMatchObject({ code: 'unavailable' });
  expect(await wallet.db.pets.count()).toBe(3);
});

it('upgrades the database and an older backup file with the same migrations', async () => {
  const name = crypto.randomUUID();
  const old = await filled({}, name);
  const file = await contentsOf(old);
  old.stop();
  const later = {
    tables: { pets: table({ indexes: 'id, *names' }), cache: table({ inBackup: false }), toys: table() },
    migrations: [
      { version: 3, rows: { pets: (pet) => ({ ...pet, names: [...pet.names, 'the third'] }) } },
      { version: 2, rows: { pets: ({ name, ...pet }) => (name ? { ...pet, names: [name] } : undefined) } },
    ],
  };
  const expected = [
    { id: 1, did: 'ada', names: ['Rex', 'the third'] },
    { id: 2, did: 'bo', names: ['Tom', 'the third'] },
  ];

  const updatedWallet = walletOf(later, name);
  const updated = updatedWallet.db;
  expect(await updated.pets.where({ names: 'the third' }).toArray()).toEqual(expected);
  expect(await updated.toys.count()).toBe(0);

  for (const contents of [file, await contentsOf(updatedWallet)]) {
    const { db } = walletOf(later);
    await writeContents(db, contents, () => {});
    expect(await db.pets.toArray()).toEqual(expected);
  }
});
