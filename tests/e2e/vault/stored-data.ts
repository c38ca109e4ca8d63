// What the wallet has stored, read and written with the browser's own interfaces and none of our code.

/** Runs in a page of the extension. */
async function dump() {
  const result = (request) =>
    new Promise((resolve, reject) =>
      Object.assign(request, {
        onsuccess: () => resolve(request.result),
        onerror: () => reject(request.error),
      }),
    );
  const base64 = (bytes) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  async function toJson(value) {
    if (value instanceof Uint8Array) return { $bytes: base64(value) };
    if (value instanceof Blob)
      return { $blob: base64(new Uint8Array(await value.arrayBuffer())), type: value.type };
    if (Array.isArray(value)) return Promise.all(value.map(toJson));
    if (typeof value !== 'object' || value === null) return value;
    if (value.constructor !== Object) throw new Error(`A dump cannot hold a ${value.constructor.name}.`);
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    return Object.fromEntries(
      await Promise.all(entries.map(async ([key, item]) => [key, await toJson(item)])),
    );
  }

  const db = await result(indexedDB.open('bearer-wallet'));
  const tables = {};
  for (const name of db.objectStoreNames) {
    const store = db.transaction(name).objectStore(name);
    const indexes = [...store.indexNames]
      .map((index) => store.index(index))
      .map(({ name, keyPath, unique, multiEntry }) => ({ name, keyPath, unique, multiEntry }));
    const { keyPath, autoIncrement } = store;
    tables[name] = { keyPath, autoIncrement, indexes, rows: await toJson(await result(store.getAll())) };
  }
  db.close();
  return { database: { version: db.version, tables }, local: await chrome.storage.local.get() };
}

/** Runs in a page of the extension. */
async function load({ database, local }) {
  const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  function revive(_, value) {
    if (value?.$bytes !== undefined) return bytes(value.$bytes);
    return value?.$blob === undefined ? value : new Blob([bytes(value.$blob)], { type: value.type });
  }

  // The two requests are queued together, so a worker that wakes up never sees a half-filled database.
  indexedDB.deleteDatabase('bearer-wallet');
  if (database) {
    const request = indexedDB.open('bearer-wallet', database.version);
    request.onupgradeneeded = () => {
      for (const [name, { rows, indexes, ...options }] of Object.entries(database.tables)) {
        const store = request.result.createObjectStore(name, options);
        for (const index of indexes) store.createIndex(index.name, index.keyPath, index);
        for (const row of JSON.parse(JSON.stringify(rows), revive)) store.put(row);
      }
    };
    await new Promise((onsuccess, onerror) => Object.assign(request, { onsuccess, onerror }));
    request.result.close();
  }
  await Promise.all([chrome.storage.session.clear(), chrome.storage.local.clear()]);
  await chrome.storage.local.set(local);
}

/** The manifest has the extension's origin and, unlike a screen, does not wake the worker. */
async function inExtension({ context, extensionUrl }, work, input) {
  const page = await context.newPage();
  await page.goto(`${extensionUrl}/manifest.json`);
  return page.evaluate(work, input).finally(() => page.close());
}

/** The database with its schema, and `storage.local`, as JSON. */
export const readStoredData = (browser) => inExtension(browser, dump);

/** Leaves the browser as if it had just started with this data. With no argument, as a new install. */
export async function replaceStoredData(browser, stored = { local: {} }) {
  for (const page of browser.context.pages()) if (page.url() !== 'about:blank') await page.close();
  await browser.killWorker();
  await inExtension(browser, load, stored);
  await browser.killWorker();
}

/** The same data with the two copies of the vault's header changed. */
export function withHeaders(stored, { inDatabase = (header) => header, inStorage = (header) => header }) {
  const changed = structuredClone(stored);
  const row = changed.database.tables.vault.rows.find(({ key }) => key === 'header');
  row.value = inDatabase(row.value);
  changed.local['vault.header'] = inStorage(changed.local['vault.header']);
  return changed;
}
