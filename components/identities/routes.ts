// The router would decode the percent sign in a did:web with a port. No DID holds a tilde.
const toSegment = (did: string): string => did.replaceAll('%', '~');

export const didOfSegment = (segment: string): string => segment.replaceAll('~', '%');

export const identityRoute = (did: string): string => `/identities/${toSegment(did)}`;

export const inspectorRoute = (did: string): string => `/inspector/${toSegment(did)}`;

export const BACK_TO_IDENTITIES = { href: '/identities', label: 'Identities' };
