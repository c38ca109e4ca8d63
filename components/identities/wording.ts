import type { Curve } from '../../lib/base/crypto/jwk.ts';
import type { DidMethod } from '../../lib/features/identities/types.ts';
import type { Purpose } from '../../lib/protocols/did/types.ts';

export const METHODS: Record<DidMethod, { label: string; hint: string }> = {
  dht: {
    label: 'Standard (did:dht)',
    hint: 'Best for most people. Others can find its backup servers, and you can change it later.',
  },
  jwk: { label: 'A single key (did:jwk)', hint: 'Nothing is published, and it can never be changed.' },
  key: { label: 'A single key, shorter (did:key)', hint: 'Like did:jwk, for services that ask for did:key.' },
  ion: {
    label: 'For older apps (did:ion)',
    hint: 'A long DID that holds its keys. Nothing is published. Of backup servers, only bearer-wallet serve still reads it.',
  },
  web: { label: 'On your website (did:web)', hint: 'You put one file on a website that you control.' },
};

export const CURVES: Record<Curve, string> = {
  Ed25519: 'Ed25519 (works everywhere)',
  secp256k1: 'secp256k1',
  'P-256': 'P-256',
};

export const PURPOSES: Record<Purpose, string> = {
  authentication: 'Signing in',
  assertionMethod: 'Signing statements',
  keyAgreement: 'Encryption',
  capabilityInvocation: 'Using permissions',
  capabilityDelegation: 'Granting permissions',
};

export const P256_WARNING =
  "Backup servers and other Web5 software cannot read a did:dht or did:key that holds a P-256 key. While it does, this identity's records stay on this device only.";

export const methodOf = (did: string): string => did.split(':', 2).join(':');
