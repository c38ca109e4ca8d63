import type { Platform } from '../../../runtime/platform/types.ts';
import type { Identities } from '../../identities/identities.ts';
import type { Prompts } from '../../prompts/prompts.ts';
import type { Replica } from '../../replica/types.ts';
import type { SiteDwn } from '../dwn/site-dwn.ts';
import type { Connections } from '../permissions/connections.ts';

export interface MovingInServices {
  platform: Pick<Platform, 'session'>;
  identities: Identities;
  replica: Replica;
  prompts: Prompts;
  connections: Connections;
  siteDwn: SiteDwn;
}

/** Under this key the session holds the DID that the user let this site move in. */
export const moveKey = (origin: string): string => `apps.movingIn ${origin}`;

/** `@web5/api` keeps its private keys as plain records of these kinds, which must never reach a server. */
export const isAgentStore = (uri: string | undefined): boolean =>
  /^https?:\/\/identity\.foundation\/(protocols|schemas)\/web5\//.test(uri ?? '');
