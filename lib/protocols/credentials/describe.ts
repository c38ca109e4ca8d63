import { abbreviate } from '../../base/text.ts';
import { labelFor } from '../forms/labels.ts';
import { isMap } from '../forms/schema.ts';
import { BASE_TYPE, type Credential } from './credential.ts';

/** A credential in words. All of it is the issuer's text. */
export interface CredentialDescription {
  title: string;
  /** The issuer's DID. */
  issuer: string;
  /** What the signature proves of it: the address of a did:web, or else the ends of its DID. */
  issuerLabel: string;
  /** The name that it gives itself, which nobody has checked. */
  issuerName?: string;
  facts: [label: string, text: string][];
  /** How many more facts there are than are listed. */
  moreFacts: number;
  validFrom?: number;
  validUntil?: number;
}

const MOST_FACTS = 40;
const LONGEST_FACT = 200;

function factsOf(value: unknown, label: string): [string, string][] {
  if (typeof value === 'boolean') return [[label, value ? 'Yes' : 'No']];
  if (isMap(value)) {
    return Object.entries(value).flatMap(([name, item]) =>
      factsOf(item, `${label && `${label}: `}${labelFor(name)}`),
    );
  }
  if (Array.isArray(value) && value.some((item) => typeof item === 'object')) {
    return value.flatMap((item, index) => factsOf(item, `${label} ${index + 1}`));
  }
  return value === null ? [] : [[label, abbreviate([value].flat().join(', '), LONGEST_FACT)]];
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
  const facts = [...factsOf(credential.claims, ''), ...factsOf(vc.evidence ?? null, 'Evidence')];
  return {
    title: typeof vc.name === 'string' && vc.name.trim() ? abbreviate(vc.name, 80) : labelFor(type),
    issuer,
    issuerLabel: address ? abbreviate(address, 300) : abbreviate(issuer),
    issuerName: abbreviate(credential.issuerName?.trim() ?? '', 80) || undefined,
    facts: facts.slice(0, MOST_FACTS),
    moreFacts: Math.max(0, facts.length - MOST_FACTS),
    validFrom,
    validUntil,
  };
}
