import { WalletError } from '../../../base/errors.ts';
import { createKeyedLock } from '../../../base/locks.ts';
import { hostOf } from '../../../protocols/dwn/wire/json-rpc.ts';
import { otherServerLine, readServerInfo } from '../../../protocols/dwn/wire/server-info.ts';
import type { SyncContext } from '../context.ts';
import type { Link } from '../link.ts';
import type { Links } from '../links.ts';
import { syncFully } from '../rounds.ts';
import { readAddress } from './invitations.ts';
import { watchForRoom } from './limits.ts';
import { type Registrar, readTerms } from './registration.ts';

export interface ServerOffer {
  server: string;
  maxRecordSize?: number;
  /** In bytes, for each identity. */
  quota?: number;
  /** Only for a private server. */
  access?: 'invited' | 'notInvited';
  isRelay: boolean;
  isLive: boolean;
  needsRegistration: boolean;
  otherLine?: string;
  terms?: { text: string; hash: string };
}

export interface ServerChoice {
  did: string;
  /** It may carry an invitation. */
  server: string;
  /** The hash of the terms that the user has read and accepted. */
  acceptedTerms?: string;
  /** A server to drop once the new one holds everything. */
  replaces?: string;
}

/** Adding, leaving and moving between an identity's servers. */
export function createServers(context: SyncContext, links: Links, registrar: Registrar) {
  const { identities, tasks, timings } = context;
  const { signal } = tasks;
  const exclusively = createKeyedLock();
  const { invitations } = registrar;
  watchForRoom(context, links);

  function change(did: string, edit: (servers: string[]) => string[]): Promise<void> {
    return exclusively(did, async () => {
      const identity = await identities.get(did);
      if (!identity) throw new WalletError('invalidRequest', 'This identity is not in the wallet.');
      const servers = [...new Set(edit(identity.servers))];
      if (servers.join(' ') !== identity.servers.join(' ')) await identities.setServers(did, servers);
      await links.refresh();
      context.changed();
    });
  }

  const find = async (did: string, server?: string): Promise<Link | undefined> =>
    (await links.of(did)).find(({ context }) => context.server === server);

  async function remove(did: string, server: string): Promise<void> {
    await change(did, (servers) => servers.filter((other) => other !== server));
    for (const { context } of await links.of(did)) {
      if (context.row.leavingFor === server) await context.save({ leavingFor: undefined });
    }
  }

  /** How much longer a move waits for an old server that fails. One that was never read is waited for. */
  function patienceLeft({ context: { row } }: Link): number {
    if (!row.filledAt) return Infinity;
    const silentSince = Math.max(row.leavingSince ?? 0, row.succeededAt ?? 0);
    return silentSince + timings.moveWithoutOldServer - Date.now();
  }

  /**
   * Drops the old server only if nothing that the wallet knows of is left over, refusals and unreadable
   * records included. What other devices sent to a dead one, they send again to the new one.
   */
  async function finishMove(old: Link): Promise<void> {
    const { did, server, row, inbox } = old.context;
    const successor = await find(did, row.leavingFor);
    if (!successor) return;
    await syncFully([old, successor]).catch(async (error: unknown) => {
      if (!old.error()) throw error;
      const wait = patienceLeft(old);
      if (wait <= 0) return syncFully([successor]);
      if (wait <= timings.moveWithoutOldServer) tasks.after('finish moving servers', wait, finishMoves);
      throw error;
    });
    const leftOver = [...(await inbox.cids()), ...(await successor.context.outbox.cids())];
    const isStillWanted = row.leavingFor && !successor.context.signal.aborted;
    if (leftOver.length === 0 && isStillWanted && (await context.vault.isUnlocked()))
      await remove(did, server);
  }

  /** A move that fails shows as its links' trouble, and is tried again at the next alarm. */
  function finishMoves(): Promise<void> {
    return exclusively('moves', async () => {
      if (!(await context.vault.isUnlocked())) return;
      const leaving = (await links.of()).filter(({ context }) => context.row.leavingFor);
      await Promise.all(leaving.map((link) => tasks.run('move to another server', () => finishMove(link))));
    });
  }

  return {
    remove,
    finishMoves,

    async inspect(address: string): Promise<ServerOffer> {
      const { server, invitation } = readAddress(address);
      const info = await readServerInfo(server, { signal });
      const access = invitation || (await invitations.has(server)) ? 'invited' : 'notInvited';
      return {
        server,
        maxRecordSize: info.maxFileSize,
        quota: info.limits?.quotaBytes,
        access: info.private ? access : undefined,
        isRelay: info.didRelay,
        isLive: info.webSocketSupport,
        needsRegistration: info.registrationRequirements.length > 0,
        otherLine: otherServerLine(info),
        terms: await readTerms(server, info, signal),
      };
    },

    /** Also for a server that the identity has already, to accept its terms or to use an invitation. */
    async add({ did, server: address, acceptedTerms, replaces }: ServerChoice): Promise<void> {
      const { server, invitation } = readAddress(address);
      if (server === replaces) {
        throw new WalletError('invalidRequest', `${hostOf(server)} is the server that you are leaving.`);
      }
      const info = await readServerInfo(server, { signal });
      if (info.private) await invitations.join(did, server, signal, invitation);
      if (acceptedTerms) await registrar.acceptTerms(server, acceptedTerms);
      if (info.registrationRequirements.length > 0) await registrar.register(did, server, signal);
      await context.resolver.serverRelays.note(server, info.didRelay);
      await change(did, (servers) => [...servers, server]);
      // If the identity had the server already, its document is unchanged, and the relay has refused it so far.
      if (info.private && info.didRelay)
        void tasks.run('publish an identity', () => identities.publishNow(did));
      await (await find(did, server))?.context.save({ leavingFor: undefined });
      await (await find(did, replaces))?.context.save({ leavingFor: server, leavingSince: Date.now() });
      for (const link of await links.of()) if (link.context.server === server) link.resume();
      void tasks.run('finish moving servers', finishMoves);
    },

    /** Tries again what was refused, in both directions. */
    async retry(did: string, server: string): Promise<void> {
      const link = await find(did, server);
      if (!link) throw new WalletError('invalidRequest', `This identity no longer uses ${hostOf(server)}.`);
      const { inbox, outbox } = link.context;
      // The server's limits first, since a refusal may rest on them.
      await link.context.save({ info: await readServerInfo(server, { signal }) });
      for (const state of ['refused', 'unreadable'] as const) {
        await Promise.all([inbox.move(state, 'due'), outbox.move(state, 'due')]);
      }
      await syncFully([link]);
    },
  };
}
