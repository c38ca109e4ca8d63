// The directory as pkarr packets, each under a key of its own that links to no identity.
import { fromBase64Url, toBase64Url } from '../../../base/bytes.ts';
import { createSign } from '../../../base/crypto/signatures.ts';
import { WalletError } from '../../../base/errors.ts';
import { didDhtOf } from '../../../protocols/did/dht/identifier.ts';
import { type AskOptions, askRelays, isConclusive } from '../../../protocols/did/dht/relays.ts';
import {
  recordsOf,
  type SignedPacket,
  sequenceOf,
  signRecords,
} from '../../../protocols/did/dht/signed-packet.ts';
import type { KeySource } from '../../identities/derivation.ts';
import { DIRECTORY_SLOTS, type DirectoryEntry, openEntries, sealEntries } from './format.ts';

/** A full page means that another follows. */
const PAGE_ENTRIES = 120;

export interface Page {
  did: string;
  packet: SignedPacket;
  entries: DirectoryEntry[];
}

const keyOfPage = (vault: KeySource, number: number) =>
  vault.deriveKey(number, DIRECTORY_SLOTS.page, 'Ed25519');

/** Empty when the relays have none. Throws when they could not tell. */
export async function readPages(vault: KeySource, relays: string[], options?: AskOptions): Promise<Page[]> {
  const pages: Page[] = [];
  while (pages.every(({ entries }) => entries.length === PAGE_ENTRIES)) {
    const did = didDhtOf(await keyOfPage(vault, pages.length));
    const answers = await askRelays(relays, did, options);
    const { packet, problems } = answers;
    if (!packet && isConclusive(answers)) break;
    if (!packet) throw new WalletError('unavailable', problems.join(' '));
    const entries = await openEntries(vault, fromBase64Url(recordsOf(packet)[0]?.data ?? ''));
    pages.push({ did, packet, entries });
  }
  return pages;
}

/** The pages that hold these entries. Those of `published` that already do are kept. */
export async function signPages(vault: KeySource, all: DirectoryEntry[], published: Page[]): Promise<Page[]> {
  async function signPage(number: number): Promise<Page> {
    const entries = all.slice(number * PAGE_ENTRIES, (number + 1) * PAGE_ENTRIES);
    const before = published[number];
    if (before?.entries.join() === entries.join()) return before;
    // Not by the clock: of two devices that change one page at once, one is then refused, and reads again.
    const sequence = before ? sequenceOf(before.packet) + 1n : BigInt(Math.floor(Date.now() / 1000));
    const key = await keyOfPage(vault, number);
    const data = toBase64Url(await sealEntries(vault, entries));
    const packet = await signRecords([{ name: '_d', type: 'TXT', data }], sequence, await createSign(key));
    return { did: didDhtOf(key), packet, entries };
  }
  const length = Math.floor(all.length / PAGE_ENTRIES) + 1;
  return Promise.all(Array.from({ length }, (_, number) => signPage(number)));
}
