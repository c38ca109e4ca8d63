import type { CredentialDescription } from '../../protocols/credentials/describe.ts';
import type { FormatName } from '../../protocols/credentials/formats/types.ts';
import type { Display } from './entry.ts';

/** A credential as a card shows it. */
export interface CredentialSummary extends CredentialDescription {
  id: string;
}

/** What the last check found. `unchecked` is still offered: every verifier checks for itself. */
export interface Validity {
  state: 'valid' | 'unchecked' | 'expired' | 'revoked' | 'suspended' | 'invalid';
  problem?: string;
  checkedAt?: number;
}

export interface CredentialCard extends CredentialSummary {
  format: FormatName;
  /** The first copy. */
  jwt: string;
  copies: number;
  /** Whether it has a key of its own, without which its text is of no use. */
  hasOwnKey: boolean;
  display?: Display;
  /** The name of the trust anchor that vouches for its issuer. */
  trustedAs?: string;
  /** The identity that holds it. */
  did: string;
  addedAt: number;
  /** The origin of the site or provider that it came through. */
  source?: string;
  validity: Validity;
  /** Whether it may be offered to a verifier. */
  usable: boolean;
}

export interface CredentialMatch {
  satisfied: boolean;
  /** Usable credentials that meet the definition, with none to spare. */
  selected: (CredentialSummary & { jwt: string })[];
  /** What is lacking, in words for the user. */
  missing: string[];
}

/** What payments use of the user's credentials. */
export interface CredentialSource {
  match(did: string, presentationDefinition: unknown): Promise<CredentialMatch>;
  /** Call it before the credentials leave, so that their history is whole. */
  recordShared(did: string, ids: string[], recipient: string): Promise<void>;
}

/** An application for a credential, as the screens show it. */
export interface ApplicationView {
  id: string;
  did: string;
  /** `sharing`: the issuer first wants other credentials. `form`: it waits for its form. */
  stage: 'sharing' | 'form' | 'review' | 'received' | 'failed';
  issuerHost: string;
  formUrl?: string;
  /** The dashboard's route to the payment that waits for it. */
  returnTo?: string;
  /** While `sharing`: the presentation definition of what the issuer wants. */
  asked?: unknown;
  /** Why it failed, or why the last try did. */
  problem?: string;
}
