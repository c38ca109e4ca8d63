import type { ConnectOptions } from '../../lib/provider/types.ts';

export const PROTOCOL = 'https://bearer-wallet.example/shared-list';
export const MEMBER = 'list/member';

const SEE = ['read', 'query', 'subscribe'];
const forMembers = (...can: string[]) => ({ $actions: [{ role: MEMBER, can }] });

/** A list lives in its owner's DWN, and members write there by their role. Anyone may leave an invitation. */
export const connectOptions: ConnectOptions = {
  displayName: 'Shared list',
  permissionRequests: [
    {
      protocolDefinition: {
        protocol: PROTOCOL,
        published: false,
        types: { invitation: {}, list: {}, member: {}, item: {} },
        structure: {
          invitation: { $actions: [{ who: 'anyone', can: ['create'] }] },
          list: { member: { $role: true, ...forMembers(...SEE) }, item: forMembers('create', ...SEE) },
        },
      },
    },
  ],
};
