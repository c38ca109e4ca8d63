import type { PrivateJwk } from '../../../base/crypto/jwk.ts';
import type { Binding, Metadata } from '../../../protocols/credentials/openid4vci/metadata.ts';
import type { Offer, TransactionCode } from '../../../protocols/credentials/openid4vci/offer.ts';
import type { SignIn, Token } from '../../../protocols/credentials/openid4vci/tokens.ts';
import type { Display } from '../entry.ts';

/** One credential of an offer. */
export interface Item {
  configurationId: string;
  display: Display;
  /** Missing where the wallet cannot take it. */
  binding?: Binding;
  /** Made, and stored, before the issuer hears of them. */
  keys?: PrivateJwk[];
  transactionId?: string;
  /** Received, and still to be checked and kept. */
  copies?: string[];
  isKept?: boolean;
  /** Why it will not come. */
  failure?: string;
}

/** An offer that the user has looked at, and how far its issuance has come. */
export interface Issuance {
  id: string;
  /** Empty until the user accepts. */
  did: string;
  /** The origin that decides which addresses the issuance may reach. */
  source: string;
  /** The site on which the link was clicked. */
  clickedOn?: string;
  offer: Offer;
  metadata: Metadata;
  items: Item[];
  startedAt: number;
  dpopKey?: PrivateJwk;
  signIn?: SignIn;
  token?: Token;
  askAgainAt?: number;
  /** Why the last try failed, where another will follow. */
  problem?: string;
}

/** All that a page may see of it. */
export interface IssuanceView {
  id: string;
  did: string;
  stage: 'offered' | 'waiting' | 'failed' | 'done';
  issuer: string;
  clickedOn?: string;
  needsSignIn: boolean;
  transactionCode?: TransactionCode;
  items: (Pick<Item, 'configurationId' | 'display' | 'isKept' | 'failure'> & { revealsDid: boolean })[];
  problem?: string;
}
