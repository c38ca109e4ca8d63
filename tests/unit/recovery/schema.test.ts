import { expect, it } from 'vitest';
import { baseServices } from '../../support/base-services.ts';
import { CURRENT_FIXTURE, readFixture } from '../../support/stored-formats.ts';

it('has the tables and indexes that its version was stored with', async () => {
  const native = (await baseServices().db.open()).backendDB();
  const shapeOf = (name) => {
    const store = native.transaction(name).objectStore(name);
    const indexes = [...store.indexNames]
      .map((index) => store.index(index))
      .map(({ name, keyPath, unique, multiEntry }) => ({ name, keyPath, unique, multiEntry }));
    return { keyPath: store.keyPath, autoIncrement: store.autoIncrement, indexes, rows: expect.any(Array) };
  };
  const tables = Object.fromEntries([...native.objectStoreNames].map((name) => [name, shapeOf(name)]));
  expect(
    readFixture(CURRENT_FIXTURE).database,
    'A change of schema needs a new version and new fixtures: see docs/recovery.md',
  ).toEqual({ version: native.version, tables });
});
