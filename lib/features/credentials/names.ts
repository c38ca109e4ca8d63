// Pay by name: Decentralized Agnostic Paytags.
import * as v from 'valibot';
import { type AddressGuard, guardForOrigin } from '../../base/addresses.ts';
import { WalletError } from '../../base/errors.ts';
import { readJson, request } from '../../base/http.ts';
import { validate } from '../../base/validate.ts';
import { serviceEndpoints } from '../../protocols/did/document.ts';
import type { DidResolver } from '../../protocols/did/types.ts';
import { resolveDocument } from '../../protocols/did/verify.ts';
import { type MoneyAddress, parseMoneyAddress } from '../../protocols/forms/money-address.ts';
import { member } from '../../protocols/forms/schema.ts';

export interface NamedRecipient {
  /** As `handle@domain`. A domain outside ASCII is in punycode, so that it cannot pass for another. */
  name: string;
  did: string;
  addresses: MoneyAddress[];
}

const NAME = /^(?:@([^@/]{1,64})\/|([^@/]{1,64})@)([^@/\\?#%]{1,260})$/u;
const MOST_ADDRESSES = 50;
const LARGEST_REPLY = 100_000;

export function parseName(typed: string): { handle: string; domain: string } {
  const text = typed
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .trim();
  const [, slashed, plain, host = ''] = NAME.exec(text) ?? [];
  const handle = (slashed ?? plain ?? '').trim();
  const domain = URL.parse(`https://${host.trim()}`)?.host;
  if (!domain || !/[\p{L}\p{N}]/u.test(handle) || /[\s\p{C}]/u.test(handle)) {
    throw new WalletError('invalidRequest', 'Write the name like amina@example.org or @amina/example.org.');
  }
  return { handle, domain };
}

async function askRegistry(
  registry: string,
  handle: string,
  guard: AddressGuard,
): Promise<string | undefined> {
  const response = await request(`${registry.replace(/\/$/, '')}/daps/${encodeURIComponent(handle)}`, {
    guard,
  });
  if (response.status === 404) return undefined;
  if (!response.ok)
    throw new WalletError('unavailable', `The name registry answered with the status ${response.status}.`);
  const reply = await readJson(response, LARGEST_REPLY);
  return validate(v.object({ did: v.string() }), member(reply, 'data') ?? reply, "The name registry's reply")
    .did;
}

export async function lookUpName(typed: string, resolver: DidResolver): Promise<NamedRecipient> {
  const { handle, domain } = parseName(typed);
  // Money follows the answer, so nothing comes from a cache.
  const options = { guard: guardForOrigin(`https://${domain}`), fresh: true };
  const host = await resolveDocument(resolver, `did:web:${encodeURIComponent(domain)}`, options);
  const [registry] = serviceEndpoints(host, 'DAPRegistry');
  if (!registry) throw new WalletError('invalidRequest', `${domain} does not keep names for payments.`);
  // A registry may tell case apart, so the handle as typed goes first.
  for (const spelling of new Set([handle, handle.toLowerCase()])) {
    const did = await askRegistry(registry, spelling, options.guard);
    if (did === undefined) continue;
    const urns = new Set(serviceEndpoints(await resolveDocument(resolver, did, options), 'MoneyAddress'));
    const addresses = [...urns].slice(0, MOST_ADDRESSES).flatMap((urn) => parseMoneyAddress(urn) ?? []);
    return { name: `${spelling}@${domain}`, did, addresses };
  }
  throw new WalletError('invalidRequest', `${domain} knows nobody named ${handle}.`);
}
