import type { PublicJwk } from '../../../base/crypto/jwk.ts';
import { explain } from '../../../base/errors.ts';
import { shortId } from '../conformance.ts';
import { verificationMethods } from '../document.ts';
import type { DidDocument } from '../types.ts';

type AnyJwk = PublicJwk & { n?: string; e?: string; x5c?: unknown };

export const certificatesIn = (pem = ''): string[] =>
  [...pem.matchAll(/-----BEGIN CERTIFICATE-----([^-]*)-----END/g)].map(([, body = '']) =>
    body.replace(/\s+/g, ''),
  );

async function faultOf(key: AnyJwk | undefined, authorities: string[]): Promise<string | undefined> {
  if (!key?.x5c) return 'It has no certificate.';
  const { chainsTo, verifyChain } = await import('../../../base/crypto/certificates.ts');
  let certified: AnyJwk | undefined;
  try {
    certified = (await verifyChain(key.x5c)).key;
  } catch (error) {
    return explain(error);
  }
  if (
    !certified ||
    (['kty', 'crv', 'x', 'y', 'n', 'e'] as const).some((name) => certified[name] !== key[name])
  )
    return 'Its certificate is for another key.';
  for (const authority of authorities) if (await chainsTo(key.x5c, authority)) return undefined;
  return 'Its certificate does not lead to a trusted authority.';
}

/** Each key must carry, in `x5c`, a chain from itself to one of the authorities. */
export async function certificateFaults(document: DidDocument, authorities?: string): Promise<string[]> {
  const faults = verificationMethods(document).map(async ({ id, publicKeyJwk }) => {
    const fault = await faultOf(publicKeyJwk, certificatesIn(authorities));
    return fault ? [`${shortId(document, id)}: ${fault}`] : [];
  });
  return (await Promise.all(faults)).flat();
}
