import { toBase64Url } from '../../../base/bytes.ts';
import { thumbprint } from '../../../base/crypto/jwk.ts';
import { publicKeyToBytes } from '../../../base/crypto/keys.ts';
import { verificationMethods } from '../document.ts';
import { DidError } from '../resolution.ts';
import { fragmentOf, parseDid } from '../syntax.ts';
import type { Service, VerificationMethod } from '../types.ts';
import type { DnsRecord } from './dns.ts';
import { suffixOf } from './identifier.ts';
import { type DhtContent, KEY_TYPES, RELATIONSHIPS } from './mapping.ts';

/** The mapping has no escapes, so a separator inside a value would come back as something else. */
function list(value: unknown): string {
  const items: unknown[] = [value ?? []].flat();
  if (items.some((item) => typeof item === 'object' || /[;,]/.test(String(item)))) {
    throw new DidError(
      'invalidDidDocument',
      'A did:dht document holds only text with no comma or semicolon.',
    );
  }
  return items.join(',');
}

function properties(values: Record<string, unknown>): string {
  return Object.entries(values)
    .map(([name, value]) => [list(name), list(value)])
    .filter(([, value]) => value !== '')
    .map((pair) => pair.join('='))
    .join(';');
}

async function keyText(
  { id, controller, publicKeyJwk: key }: VerificationMethod,
  did: string,
): Promise<string> {
  const type = KEY_TYPES.findIndex(({ curve }) => curve === key?.crv);
  if (!key || type < 0) throw new DidError('invalidPublicKeyType', 'did:dht cannot hold a key of this type.');
  const name = fragmentOf(id);
  return properties({
    // The identity key's may be left out too, but web5-go drops a key that has none.
    id: name === (await thumbprint(key)) ? undefined : name,
    t: type,
    k: toBase64Url(publicKeyToBytes(key)),
    a: key.alg === KEY_TYPES[type]?.algorithm ? undefined : key.alg,
    c: controller !== did && parseDid(controller) ? controller : undefined,
  });
}

function serviceText({ id, type, serviceEndpoint, ...others }: Service): string {
  if (Object.keys(others).some((name) => /^(t|se|)$|=/.test(name))) {
    throw new DidError('invalidDidDocument', 'A service has a property whose name did:dht cannot hold.');
  }
  return properties({ id: fragmentOf(id), t: type, se: serviceEndpoint, ...others });
}

export async function toRecords(content: DhtContent): Promise<DnsRecord[]> {
  const { document, types, gateways = [], previous } = content;
  const rootName = `_did.${suffixOf(document.id)}`;
  if (content.deactivated) return [{ name: rootName, type: 'TXT', data: 'deactivated' }];

  const isIdentityKey = (method: VerificationMethod): number => Number(fragmentOf(method.id) === '0');
  const keys = verificationMethods(document).sort((one, other) => isIdentityKey(other) - isIdentityKey(one));
  const aliasOf = ({ id }: VerificationMethod): string => `k${keys.findIndex((key) => key.id === id)}`;
  const services = document.service ?? [];
  const root = properties({
    v: 0,
    vm: keys.map(aliasOf),
    ...Object.fromEntries(
      RELATIONSHIPS.map(([name, purpose]) => [name, verificationMethods(document, purpose).map(aliasOf)]),
    ),
    svc: services.map((_, index) => `s${index}`),
  });
  const text = (alias: string, data = ''): DnsRecord => ({ name: `_${alias}._did`, type: 'TXT', data });
  const records: DnsRecord[] = [
    text('prv', previous),
    text('cnt', list(document.controller)),
    text('aka', list(document.alsoKnownAs)),
    ...(await Promise.all(
      keys.map(async (key, index) => text(`k${index}`, await keyText(key, document.id))),
    )),
    ...services.map((service, index) => text(`s${index}`, serviceText(service))),
    text('typ', properties({ id: types })),
    // After the keys: @web5/dids reads in one pass, and drops references to keys that it has not yet met.
    { name: rootName, type: 'TXT', data: root },
    ...gateways.map((data): DnsRecord => ({ name: rootName, type: 'NS', data })),
  ];
  return records.filter(({ data }) => data !== '');
}
