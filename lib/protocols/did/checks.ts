// The Universal Resolver's checks, under its codes.

import type { PublicJwk } from '../../base/crypto/jwk.ts';
import { x25519Of } from '../../base/crypto/keys.ts';
import { abbreviate } from '../../base/text.ts';
import { conformanceFaults, shortId } from './conformance.ts';
import { qualify, verificationMethods } from './document.ts';
import type { DidDocument, VerificationMethod } from './types.ts';

export const CHECK_CODES = [
  'invalidDidDocument',
  'notAllowedMethod',
  'notAllowedKeyType',
  'notAllowedVerificationMethodType',
  'notAllowedLocalDerivedKey',
  'notAllowedLocalDuplicateKey',
  'notAllowedGlobalDuplicateKey',
  'notAllowedCertificate',
  'notAllowedDns',
] as const;

export type CheckCode = (typeof CHECK_CODES)[number];
/** They need something that only the user can name, so they are off until the user turns them on. */
export type OutsideCheckCode = 'notAllowedCertificate' | 'notAllowedDns';
export type CheckLevel = 'ignore' | 'warn' | 'error';

export interface CheckSettings {
  /** See `levelOf` for a check that is not listed. */
  levels: Partial<Record<CheckCode, CheckLevel>>;
  methods: string[];
  keyTypes: string[];
  verificationMethodTypes: string[];
  /** The certificates, in PEM, that a key's chain may lead to. */
  authorities?: string;
  /** The address of a DNS-over-HTTPS server that validates DNSSEC. */
  dnsServer?: string;
}

export interface Finding {
  code: CheckCode;
  level: Exclude<CheckLevel, 'ignore'>;
  message: string;
}

export const DEFAULT_CHECKS: CheckSettings = {
  levels: {},
  methods: ['dht', 'jwk', 'key', 'web', 'ion'],
  keyTypes: ['Ed25519', 'secp256k1', 'P-256', 'X25519'],
  verificationMethodTypes: [
    'JsonWebKey',
    'JsonWebKey2020',
    'Multikey',
    'Ed25519VerificationKey2018',
    'Ed25519VerificationKey2020',
    'X25519KeyAgreementKey2019',
    'X25519KeyAgreementKey2020',
    'EcdsaSecp256k1VerificationKey2019',
  ],
};

interface Subject {
  document: DidDocument;
  methods: VerificationMethod[];
  settings: CheckSettings;
  others: DidDocument[];
  nameOf(method: VerificationMethod): string;
}

const isListed = (list: string[], name: string): boolean =>
  list.some((item) => item.toLowerCase() === name.toLowerCase());

/** Equal for equal keys, however they are written. Undefined for a method with no key. */
function materialOf({
  publicKeyJwk,
  publicKeyMultibase,
  publicKeyBase58,
}: VerificationMethod): string | undefined {
  const key: (PublicJwk & { n?: unknown }) | undefined = publicKeyJwk;
  return key ? JSON.stringify([key.crv, key.x, key.y, key.n]) : (publicKeyMultibase ?? publicKeyBase58);
}

function methodFaults(did: string, settings: CheckSettings): string[] {
  const method = did.split(':')[1] ?? '';
  return isListed(settings.methods, method) ? [] : [`did:${abbreviate(method)} is not an allowed method.`];
}

const CHECKS: Record<Exclude<CheckCode, OutsideCheckCode>, (subject: Subject) => Iterable<string>> = {
  invalidDidDocument: ({ document }) => conformanceFaults(document),

  notAllowedMethod: ({ document, settings }) => methodFaults(document.id, settings),

  *notAllowedKeyType({ methods, settings, nameOf }) {
    for (const method of methods.filter(materialOf)) {
      const type = method.publicKeyJwk?.crv ?? method.publicKeyJwk?.kty ?? 'unknown';
      if (!isListed(settings.keyTypes, type))
        yield `The key type of ${nameOf(method)} is ${abbreviate(type)}.`;
    }
  },

  notAllowedVerificationMethodType: ({ methods, settings, nameOf }) =>
    methods
      .filter(({ type }) => !isListed(settings.verificationMethodTypes, type))
      .map((method) => `The method type of ${nameOf(method)} is ${abbreviate(method.type, 60)}.`),

  *notAllowedLocalDerivedKey({ methods, nameOf }) {
    const on = (curve: string): VerificationMethod[] =>
      methods.filter((it) => it.publicKeyJwk?.crv === curve);
    const agreementKeys = new Map(on('X25519').map((method) => [method.publicKeyJwk?.x, method]));
    for (const source of agreementKeys.size > 0 ? on('Ed25519') : []) {
      const derived = agreementKeys.get(x25519Of(source.publicKeyJwk as PublicJwk) ?? '');
      if (derived) yield `${nameOf(derived)} is derived from the signing key ${nameOf(source)}.`;
    }
  },

  *notAllowedLocalDuplicateKey({ document, methods, nameOf }) {
    const seen = new Map<unknown, VerificationMethod>();
    for (const method of methods.filter(materialOf)) {
      const first = seen.get(materialOf(method)) ?? method;
      seen.set(materialOf(method), first);
      const isOther = qualify(document.id, first.id) !== qualify(document.id, method.id);
      if (isOther) yield `${nameOf(first)} and ${nameOf(method)} are the same key.`;
    }
  },

  *notAllowedGlobalDuplicateKey({ document, methods, others, nameOf }) {
    const ours = new Map(methods.filter(materialOf).map((method) => [materialOf(method), method]));
    for (const other of others.filter(({ id }) => id !== document.id)) {
      const shared = verificationMethods(other).flatMap((method) => ours.get(materialOf(method)) ?? []);
      if (shared[0]) yield `${nameOf(shared[0])} is also a key of ${abbreviate(other.id, 80)}.`;
    }
  },
};

const MAX_FINDINGS_PER_CHECK = 20;

export const levelOf = ({ levels }: Pick<CheckSettings, 'levels'>, code: CheckCode): CheckLevel =>
  levels[code] ?? (code in CHECKS ? 'warn' : 'ignore');

export function findingsOf(code: CheckCode, settings: CheckSettings, run: () => Iterable<string>): Finding[] {
  const level = levelOf(settings, code);
  if (level === 'ignore') return [];
  return [...new Set(run())].slice(0, MAX_FINDINGS_PER_CHECK).map((message) => ({ code, level, message }));
}

/** The one check that needs no document, and so can spare the request. */
export function checkMethod(did: string, settings: CheckSettings): Finding[] {
  return findingsOf('notAllowedMethod', settings, () => methodFaults(did, settings));
}

/** `others` are the documents among which a key must be unique. */
export function checkDocument(
  document: DidDocument,
  settings: CheckSettings,
  others: DidDocument[] = [],
): Finding[] {
  const nameOf = ({ id }: VerificationMethod): string => shortId(document, id);
  const subject = { document, methods: verificationMethods(document), settings, others, nameOf };
  return Object.entries(CHECKS).flatMap(([code, check]) =>
    findingsOf(code as CheckCode, settings, () => check(subject)),
  );
}
