import type { CheckCode } from '../../../lib/protocols/did/checks.ts';

export const CHECK_TITLES: Record<CheckCode, string> = {
  invalidDidDocument: 'The document breaks DID Core',
  notAllowedMethod: 'A method that is not allowed',
  notAllowedKeyType: 'A key type that is not allowed',
  notAllowedVerificationMethodType: 'A verification method type that is not allowed',
  notAllowedLocalDerivedKey: 'An encryption key derived from a signing key',
  notAllowedLocalDuplicateKey: 'The same key twice in one document',
  notAllowedGlobalDuplicateKey: 'A key that another known DID has too',
  notAllowedCertificate: 'A key with no certificate from a trusted authority',
  notAllowedDns: 'A DID or key that its domain’s DNS does not confirm',
};
