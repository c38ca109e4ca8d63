import { isDidDht } from '../../protocols/did/dht/identifier.ts';
import type { Identity } from '../identities/types.ts';

export const isFoundByPhrase = ({ did, derivationIndex }: Identity): boolean =>
  isDidDht(did) && derivationIndex !== undefined;

const hasServer = ({ servers }: Identity): boolean => servers.length > 0;

/** The first identity keeps the list of all. While it has no server, so does the first that has one. */
export function listLocations(all: Identity[]): Identity[] {
  const derived = all
    .filter(isFoundByPhrase)
    .sort((one, other) => Number(one.derivationIndex) - Number(other.derivationIndex));
  return [...new Set([derived[0], derived.find(hasServer)])].filter((location) => location !== undefined);
}

export const isListBackedUp = (all: Identity[]): boolean => listLocations(all).some(hasServer);
