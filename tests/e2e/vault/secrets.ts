import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { mnemonicToEntropy } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import { dataKeyOf, identityKeyOf, seedOf } from '../../../lib/features/vault/derivation.ts';

const SLOT_CURVES = ['Ed25519', 'Ed25519', 'secp256k1'];

const textForms = (text) => [Buffer.from(text), Buffer.from(text, 'utf16le')];

/** Pieces, since LevelDB may compress a value or break it at the end of a block. */
function byteForms(secret) {
  return [0, 15].flatMap((start) => {
    const piece = Buffer.from(secret).subarray(start, start + 15);
    if (piece.length < 15) return [];
    const texts = ['hex', 'base64', 'base64url'].map((encoding) => piece.toString(encoding));
    return [piece, ...[...texts, piece.join()].flatMap(textForms)];
  });
}

const keyForms = ({ d }) => byteForms(Buffer.from(d, 'base64url'));

/** Each secret of a wallet, by name, in each form in which it might be stored. */
export async function secretsOf({ phrase, passwords, importedKeys = [] }) {
  const [seed, words] = [await seedOf(phrase), phrase.split(' ')];
  const derived = SLOT_CURVES.map((curve, slot) => identityKeyOf(seed, 0, slot, curve));
  const runs = [0, 4, 8].flatMap((start) =>
    [' ', ',', '","'].map((gap) => words.slice(start, start + 4).join(gap)),
  );
  return {
    phrase: runs.flatMap(textForms),
    password: passwords.flatMap(textForms),
    entropy: byteForms(mnemonicToEntropy(phrase, wordlist)),
    seed: byteForms(seed),
    dataKey: byteForms(await dataKeyOf(phrase)),
    derivedKey: derived.flatMap(keyForms),
    importedKey: importedKeys.flatMap(keyForms),
  };
}

export const secretsIn = (content, secrets) =>
  Object.keys(secrets).filter((name) => secrets[name].some((form) => content.includes(form)));

function contentOf(path) {
  try {
    return readFileSync(path);
  } catch (error) {
    // Folders, sockets, and files that a running browser has just removed.
    if (['EISDIR', 'ENXIO', 'ENOENT'].includes(error.code)) return Buffer.alloc(0);
    throw error;
  }
}

/** The DID's public key is stored in clear, so finding it shows that the search can find a key. */
export async function expectNoSecretIn(profileDir, wallet) {
  const { x } = identityKeyOf(await seedOf(wallet.phrase), 0, 0, 'Ed25519');
  const sought = { ...(await secretsOf(wallet)), publicKey: byteForms(Buffer.from(x, 'base64url')) };
  const found = readdirSync(profileDir, { recursive: true }).flatMap((path) =>
    secretsIn(contentOf(join(profileDir, path)), sought).map((name) => `${name} in ${path}`),
  );
  expect(found).toContainEqual(expect.stringMatching(/^publicKey in .*IndexedDB/));
  expect(found.filter((finding) => !finding.startsWith('publicKey'))).toEqual([]);
}

/** Runs in the worker. Notes what it sends to pages that connect from now on, and how it imports keys. */
function watch() {
  globalThis.seen = { toSites: [], toWalletPages: [], extractable: [] };
  chrome.runtime.onConnect.addListener((port) => {
    const messages = port.sender.origin === location.origin ? seen.toWalletPages : seen.toSites;
    const post = port.postMessage.bind(port);
    port.postMessage = (message) => messages.push(message) && post(message);
  });
  const importKey = crypto.subtle.importKey.bind(crypto.subtle);
  crypto.subtle.importKey = async (...input) => {
    const key = await importKey(...input);
    if (key.type === 'private') seen.extractable.push(key.extractable);
    return key;
  };
}

/** Resolves a function that tells what the worker has done since. */
export async function watchWorker(context) {
  const [worker] = context.serviceWorkers();
  await worker.evaluate(watch);
  return () => worker.evaluate(() => seen);
}
