import { fromBase64Url } from '../../../base/bytes.ts';
import { type PublicJwk, thumbprint } from '../../../base/crypto/jwk.ts';
import { withoutEmptyLists } from '../edit.ts';
import { isSameKey, keyFromBytes } from '../public-keys.ts';
import { DidError } from '../resolution.ts';
import { fragmentOf } from '../syntax.ts';
import type { DidDocument, Service, VerificationMethod } from '../types.ts';
import type { DnsRecord } from './dns.ts';
import { identityKeyOf } from './identifier.ts';
import { type DhtContent, KEY_TYPES, RELATIONSHIPS } from './mapping.ts';

const invalid = (problem: string): DidError =>
  new DidError('invalidDidDocument', `The published record ${problem}.`);

const list = (text?: string): string[] => (text ? text.split(',') : []);
const oneOrMany = (text: string): string | string[] => (text.includes(',') ? list(text) : text);

function properties(text = ''): Record<string, string | undefined> {
  const pairs = text.split(';').map((pair) => /^([^=]+)=(.*)$/s.exec(pair)?.slice(1));
  return Object.fromEntries(pairs.filter((pair) => pair !== undefined));
}

function readPublicKey(typeNumber = '', encoded = ''): PublicJwk {
  const type = /^\d$/.test(typeNumber) ? KEY_TYPES[Number(typeNumber)] : undefined;
  if (!type) throw invalid('has a key of an unknown type');
  try {
    return { ...keyFromBytes(type.curve, fromBase64Url(encoded)), alg: type.algorithm };
  } catch {
    throw invalid(`has a malformed ${type.curve} key`);
  }
}

async function readKey(did: string, alias: string, text: string): Promise<VerificationMethod> {
  const { id, t, k, a, c } = properties(text);
  const key = readPublicKey(t, k);
  const kid = id ? fragmentOf(id) : alias === 'k0' ? '0' : await thumbprint(key);
  return {
    id: `${did}#${kid}`,
    type: 'JsonWebKey',
    // web5-go writes the DID's suffix alone.
    controller: c?.startsWith('did:') ? c : did,
    // @web5/dids writes `a=undefined` for a key that has no `alg`.
    publicKeyJwk: { ...key, alg: a && a !== 'undefined' ? a : key.alg, kid },
  };
}

function readService(did: string, text: string): Service {
  const { id, t, se, ...others } = properties(text);
  if (!id || !t) throw invalid('has a service with no id or type');
  return {
    ...Object.fromEntries(Object.entries(others).map(([name, value = '']) => [name, oneOrMany(value)])),
    id: `${did}#${fragmentOf(id)}`,
    type: oneOrMany(t),
    serviceEndpoint: list(se),
  };
}

export async function fromRecords(did: string, records: DnsRecord[]): Promise<DhtContent> {
  // By first label, since writers differ on whether names end in the DID's suffix.
  const texts = new Map(
    records
      .filter(({ type }) => type === 'TXT')
      .map(({ name, data }) => [name.split('.')[0]?.slice(1), data]),
  );
  if (!texts.has('did')) throw invalid('is not a DID document');
  if (texts.get('did') === 'deactivated') return { document: { id: did }, deactivated: true };
  const root = properties(texts.get('did'));
  // web5-go writes version 1 for the same mapping, and web5-rs writes none.
  if (!['0', '1'].includes(root.v ?? '0')) throw invalid('is of a newer version of did:dht');

  const aliases = (names?: string): string[] => [...new Set(list(names))];
  const textOf = (alias: string): string => {
    const text = texts.get(alias);
    if (text === undefined) throw invalid('lacks an entry that it lists');
    return text;
  };
  const keys = new Map<string, VerificationMethod>();
  for (const alias of aliases(root.vm)) keys.set(alias, await readKey(did, alias, textOf(alias)));
  // It should be k0, but web5-go sorts the keys.
  const identityKey = [...keys.values()].find(({ id }) => id === `${did}#0`);
  if (!identityKey || !isSameKey(identityKey.publicKeyJwk, identityKeyOf(did))) {
    throw invalid('lacks the identity key');
  }

  const controller = texts.get('cnt') ?? root.cnt;
  const document: DidDocument = {
    id: did,
    controller: controller ? oneOrMany(controller) : undefined,
    alsoKnownAs: list(texts.get('aka') ?? root.aka),
    verificationMethod: [...new Set([identityKey, ...keys.values()])],
  };
  for (const [name, purpose] of RELATIONSHIPS) {
    document[purpose] = aliases(root[name]).flatMap((alias) => keys.get(alias)?.id ?? []);
  }
  document.service = aliases(root.svc).map((alias) => readService(did, textOf(alias)));
  const types = list(properties(texts.get('typ')).id)
    .map(Number)
    .filter(Number.isInteger);
  const gateways = records.filter(({ type }) => type === 'NS').map(({ data }) => data);
  return {
    document: withoutEmptyLists(document),
    ...(types.length > 0 && { types }),
    ...(gateways.length > 0 && { gateways }),
    ...(texts.has('prv') && { previous: texts.get('prv') }),
  };
}
