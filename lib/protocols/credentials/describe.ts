import { abbreviate } from '../../base/text.ts';
import { labelFor } from '../forms/labels.ts';
import { isMap } from '../forms/schema.ts';
import { BASE_TYPE, type Credential } from './credential.ts';
import { issuerKnownBy, type KnownBy } from './issuers/known-by.ts';

/** A credential in words. All of it is the issuer's text. */
export interface CredentialDescription {
  title: string;
  /** The issuer's DID or web address. */
  issuer: string;
  issuerKnownBy: KnownBy;
  /** What the signature proves of it: the address of a did:web, or else the ends of its DID. */
  issuerLabel: string;
  /** The name that it gives itself, which nobody has checked. */
  issuerName?: string;
  /** Every claim, in full. */
  facts: [label: string, text: string][];
  validFrom?: number;
  validUntil?: number;
}

const LONGEST_LABEL = 200;
/** The card says these in other ways, or they only serve to check the credential. */
const ENVELOPE = new Set([
  ...'iss sub jti nbf exp iat vc @context id type name issuer credentialSubject'.split(' '),
  ...'issuanceDate expirationDate validFrom validUntil credentialStatus credentialSchema'.split(' '),
]);

function factsOf(value: unknown, label: string): [string, string][] {
  if (typeof value === 'boolean') return [[label, value ? 'Yes' : 'No']];
  if (isMap(value)) {
    return Object.entries(value).flatMap(([name, item]) =>
      factsOf(item, abbreviate(`${label && `${label}: `}${labelFor(name)}`, LONGEST_LABEL)),
    );
  }
  if (Array.isArray(value) && value.some((item) => typeof item === 'object')) {
    return value.flatMap((item, index) => factsOf(item, `${label} ${index + 1}`));
  }
  return value === null ? [] : [[label, [value].flat().join(', ')]];
}

/** A W3C credential can also say things beside its subject, and they leave with it. */
function allFactsOf({ format, claims, vc, signed, subject }: Credential): [string, string][] {
  if (format === 'dc+sd-jwt') return factsOf(claims, '');
  const subjects = [vc.credentialSubject].flat();
  const own = Math.max(
    0,
    subjects.findIndex((one) => isMap(one) && one.id === subject),
  );
  const beside = (format === 'jwt_vc_json' ? [vc, signed.claims] : [vc])
    .flatMap((part) => Object.entries(part))
    .filter(([name]) => !ENVELOPE.has(name));
  return [
    ...factsOf(claims, ''),
    ...subjects.flatMap((one, index) => (index === own ? [] : factsOf(one, `Subject ${index + 1}`))),
    ...beside.flatMap(([name, value]) => factsOf({ [name]: value }, '')),
  ];
}

export function describeCredential(credential: Credential): CredentialDescription {
  const { vc, types, issuer, validFrom, validUntil } = credential;
  const type =
    types
      .findLast((name) => name !== BASE_TYPE)
      ?.split(/[/#:]/)
      .at(-1) || 'Credential';
  // With its path, since anyone may be able to put a file on a well-known host.
  const address = /^did:web:(.+)/.exec(issuer)?.[1]?.replaceAll(':', '/').replace(/%3A/i, ':');
  const webAddress = /^https?:/.test(issuer)
    ? URL.parse(issuer)?.href.replace(/^https:\/\/|\/$/g, '')
    : undefined;
  const name = credential.format === 'dc+sd-jwt' ? undefined : vc.name;
  return {
    title: typeof name === 'string' && name.trim() ? abbreviate(name, 80) : labelFor(type),
    issuer,
    issuerKnownBy: issuerKnownBy(credential),
    issuerLabel: abbreviate(address ?? webAddress ?? '', 300) || abbreviate(issuer) || 'an unnamed issuer',
    issuerName: abbreviate(credential.issuerName?.trim() ?? '', 80) || undefined,
    facts: allFactsOf(credential),
    validFrom,
    validUntil,
  };
}
