// One try at delivering one message: the site's grants, and then each of the target's servers in turn.
import type { AddressGuard } from '../../../base/addresses.ts';
import { openData } from '../../../base/crypto/sealed-blob.ts';
import { WalletError } from '../../../base/errors.ts';
import { hasLargeData } from '../../../protocols/dwn/messages.ts';
import { isRefusal } from '../../../protocols/dwn/wire/server-refusal.ts';
import type { Tasks } from '../../../runtime/tasks.ts';
import { reachOf } from '../../apps/dwn/gate.ts';
import { type Servers, serversOf } from '../../apps/dwn/servers.ts';
import type { SiteDwnDependencies } from '../../apps/dwn/types.ts';
import type { DeliveryRow, OutgoingMessage } from '../tables.ts';
import { type Answer, answerFrom, answerFromError, mostHopeful } from './answers.ts';
import { type ArrivalDependencies, hasArrived } from './arrival.ts';
import type { DeliveryStore } from './store.ts';

export type AttemptDependencies = ArrivalDependencies &
  Pick<SiteDwnDependencies, 'connections' | 'resolver' | 'identities'> & { tasks: Tasks };

/** Throws unless the site that queued the message could send it now. */
export async function requirePermission(
  { connections }: Pick<AttemptDependencies, 'connections'>,
  { origin, did, place, isDelete, published }: DeliveryRow,
): Promise<void> {
  const connection = await connections.find(origin, did);
  if (!connection)
    throw new WalletError('notConnected', 'The app is no longer connected, so the wallet stopped trying.');
  const reach = reachOf(connection);
  reach.require(isDelete ? 'delete' : 'write', place);
  reach.requirePublishing(published);
}

/**
 * For one pass over the messages to one DID. A server that is away is asked only once in it. `pauses` outlives
 * the pass, and has the servers that asked to be left alone for a while.
 */
export function createAttempts(
  services: AttemptDependencies,
  store: Pick<DeliveryStore, 'messageOf'>,
  pauses: Map<string, { until: number; answer: Answer }>,
): (row: DeliveryRow) => Promise<Answer> {
  const { dwnClient, tasks } = services;
  const lookups = new Map<string, Promise<Servers>>();
  const away = new Map<string, Answer>();

  function serversFor({ origin, did, target }: DeliveryRow): Promise<Servers> {
    const lookup = lookups.get(origin) ?? serversOf({ services, call: { origin }, did }, target);
    lookups.set(origin, lookup);
    return lookup;
  }

  async function offer(
    row: DeliveryRow,
    { message, firstWrite, data }: OutgoingMessage,
    server: string,
    guard?: AddressGuard,
  ): Promise<Answer> {
    const { target, isDelete } = row;
    const first = firstWrite && (await dwnClient.send(server, target, { message: firstWrite }, { guard }));
    const firstAnswer = first && first.status.code !== 204 && answerFrom(first.status, false);
    if (firstAnswer && firstAnswer.outcome === 'away') return firstAnswer;
    const { status } = await dwnClient.send(
      server,
      target,
      { message, data: data && (await openData(data)) },
      { guard },
    );
    const answer = answerFrom(status, isDelete);
    if (answer.outcome === 'delivered' || answer.outcome === 'away') return answer;
    // An earlier try may have arrived without its reply, before the rules on their server changed.
    const isThere = !isDelete && (await hasArrived(services, row, server, guard).catch(passOver));
    if (isThere) return { outcome: 'delivered' };
    // The change is bound to fail if the first write did, and that has the more telling reason.
    return firstAnswer && firstAnswer.outcome !== 'delivered' ? firstAnswer : answer;
  }

  function passOver(error: unknown): void {
    tasks.report('deliver a message', error);
  }

  async function tryServer(row: DeliveryRow, server: string, guard?: AddressGuard): Promise<Answer> {
    const pause = pauses.get(server);
    const known = away.get(server) ?? (pause && pause.until > Date.now() ? pause.answer : undefined);
    if (known) return known;
    const outgoing = await store.messageOf(row);
    if (!outgoing) return { outcome: 'refused', reason: 'The wallet no longer holds this message.' };
    // Resolving and earlier tries take long enough for the user to have revoked the site.
    await requirePermission(services, row);
    const answer = await offer(row, outgoing, server, guard).catch((error: unknown) => {
      passOver(error);
      return answerFromError(error);
    });
    const { error, outcome, status } = answer;
    if (isRefusal(error, 'rateLimited')) pauses.set(server, { until: Date.now() + error.retryAfter, answer });
    // A large upload, or a full quota, may fail where a small message would pass.
    if (outcome === 'away' && !hasLargeData(outgoing.message) && status?.code !== 507)
      away.set(server, answer);
    return answer;
  }

  return async (row) => {
    try {
      await requirePermission(services, row);
      const { addresses, guard } = await serversFor(row);
      const answers: Answer[] = [];
      for (const server of addresses) {
        answers.push(await tryServer(row, server, guard));
        if (answers.at(-1)?.outcome === 'delivered') break;
      }
      return (
        mostHopeful(answers) ?? {
          outcome: 'refused',
          reason: 'Their identity lists no server to deliver to.',
        }
      );
    } catch (error) {
      passOver(error);
      return answerFromError(error);
    }
  };
}
