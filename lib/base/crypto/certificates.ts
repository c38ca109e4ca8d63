// X.509 chains, as a JWS carries them in `x5c`. The library is large, so import this file when it is needed.
import {
  BasicConstraintsExtension,
  KeyUsageFlags,
  KeyUsagesExtension,
  SubjectAlternativeNameExtension,
  X509Certificate,
} from '@peculiar/x509';
import { WalletError } from '../errors.ts';
import type { PublicJwk } from './jwk.ts';
import { keyFromSpki } from './verify-only.ts';

const LONGEST_CHAIN = 6;
/** Key usage, alternative names, basic constraints, policies, extended key usage. */
const KNOWN_EXTENSIONS = ['2.5.29.15', '2.5.29.17', '2.5.29.19', '2.5.29.32', '2.5.29.37'];

const broken = (problem: string): WalletError =>
  new WalletError('invalidRequest', `The certificate chain is broken: ${problem}.`);

function parse(text: unknown): X509Certificate {
  try {
    const certificate = new X509Certificate(String(text));
    // The library parses these on first use.
    if (certificate.extensions && certificate.publicKey && certificate.subjectName) return certificate;
  } catch {
    // Reported below.
  }
  throw new WalletError('invalidRequest', 'A certificate is damaged, and cannot be read.');
}

function parseChain(x5c: unknown): [X509Certificate, ...X509Certificate[]] {
  if (!Array.isArray(x5c) || x5c.length === 0 || x5c.length > LONGEST_CHAIN) {
    throw broken(`it must list between 1 and ${LONGEST_CHAIN} certificates`);
  }
  return [parse(x5c[0]), ...x5c.slice(1).map(parse)];
}

function allows(certificate: X509Certificate, usage: KeyUsageFlags): boolean {
  const extension = certificate.getExtension(KeyUsagesExtension);
  return !extension || (extension.usages & usage) !== 0;
}

/** What is wrong with a chain that starts at its leaf, if anything is. */
async function problemOf(chain: X509Certificate[]): Promise<string | undefined> {
  const now = new Date();
  for (const [place, certificate] of chain.entries()) {
    if (certificate.notAfter < now) return 'a certificate has expired';
    if (certificate.notBefore > now) return 'a certificate is not valid yet';
    if (certificate.extensions.some(({ critical, type }) => critical && !KNOWN_EXTENSIONS.includes(type))) {
      return 'a certificate has a restriction that the wallet does not support';
    }
    const parent = chain[place + 1];
    if (!parent) break;
    const limits = parent.getExtension(BasicConstraintsExtension);
    if (!limits?.ca || place > (limits.pathLength ?? place) || !allows(parent, KeyUsageFlags.keyCertSign)) {
      return 'a certificate was issued by one that may not issue it';
    }
    const isSigned =
      certificate.issuer === parent.subject &&
      (await certificate.verify({ publicKey: parent.publicKey, signatureOnly: true }).catch(() => false));
    if (!isSigned) return 'a certificate is not signed by the next';
  }
  return undefined;
}

/** The key and names of the leaf. Throws unless the chain is sound; it may still end anywhere. */
export async function verifyChain(
  x5c: unknown,
): Promise<{ key?: PublicJwk; hosts: string[]; urls: string[] }> {
  const chain = parseChain(x5c);
  const [leaf] = chain;
  const problem = await problemOf(chain);
  if (problem) throw broken(problem);
  if (!allows(leaf, KeyUsageFlags.digitalSignature)) throw broken('its first certificate is not for signing');
  const names = leaf.getExtension(SubjectAlternativeNameExtension)?.names.items ?? [];
  const named = (kind: string): string[] =>
    names.filter(({ type }) => type === kind).map(({ value }) => value);
  return {
    key: await keyFromSpki(new Uint8Array(leaf.publicKey.rawData)),
    hosts: named('dns').map((host) => host.toLowerCase()),
    urls: named('url'),
  };
}

/** Whether a sound chain leads from the leaf to this certificate. */
export async function chainsTo(x5c: unknown, anchorText: string): Promise<boolean> {
  const chain = parseChain(x5c);
  const anchor = parse(anchorText);
  for (let length = 0; length <= chain.length; length++) {
    const fits = length === 0 ? anchor.equal(chain[0]) : chain[length - 1]?.issuer === anchor.subject;
    if (fits && !(await problemOf([...chain.slice(0, length), anchor]))) return true;
  }
  return false;
}

/** A certificate in PEM or base 64, as base 64 with the name of its subject. */
export function readCertificate(text: string): { value: string; name: string } {
  const certificate = parse(text);
  return {
    value: certificate.toString('base64'),
    name: certificate.subjectName.getField('CN')[0] ?? certificate.subject,
  };
}
