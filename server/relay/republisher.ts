// Puts each tenant's packet on the network again before the DHT forgets it, which takes about two hours.
// That needs no key. All processes run this, and share the work through the packets' table.
import type { Logger } from 'pino';
import { HOUR, MINUTE, SECOND, sleep } from '../../lib/base/time.ts';
import type { Directory } from './directory.ts';
import type { Network } from './network.ts';
import type { Packets } from './packets.ts';

const REPUBLISH_EVERY = HOUR;
/** After a failure, or a process that ended during its turn. */
const RETRY_AFTER = 5 * MINUTE;
/** What pkarr 7 allows. A relay that allows less says so with 429, and its client then slows down. */
const GAP = 0.5 * SECOND;
const LOOK_EVERY = 3 * SECOND;
const TRIM_EVERY = 10 * MINUTE;

interface Republisher {
  packets: Packets;
  network: Network;
  directory: Directory;
  isWelcome(did: string): Promise<boolean>;
  log: Logger;
  signal: AbortSignal;
}

async function publish(
  { packets, network, directory, isWelcome, log }: Republisher,
  did: string,
): Promise<void> {
  const packet = await packets.get(did);
  if (!packet) {
    // Keeping what is found gives it a turn of its own, which another process may take.
    await directory.refresh(did);
    return packets.remove(did, { onlyIfEmpty: true });
  }
  if (await isWelcome(did)) {
    const { accepted, problems } = await network.publish(did, packet);
    // A refusal may mean a newer packet. Taking that over keeps a revoked key from coming back once it has faded.
    if (problems.length > 0 && (await directory.refresh(did, true)).packet !== packet) return;
    if (problems.length > 0)
      log.warn({ did, accepted, problems }, 'A did:dht packet was not published everywhere.');
    if (accepted === 0) return;
  }
  await packets.publishAgainAt(did, packet, Date.now() + REPUBLISH_EVERY);
}

/** Runs until the signal aborts. */
export async function republish(republisher: Republisher): Promise<void> {
  const { packets, log, signal } = republisher;
  let trimAt = 0;
  while (!signal.aborted) {
    let did: string | undefined;
    try {
      if (Date.now() >= trimAt) {
        trimAt = Date.now() + TRIM_EVERY;
        await packets.trim();
      }
      did = await packets.claim(Date.now() + RETRY_AFTER);
      if (did) await publish(republisher, did);
    } catch (err) {
      if (!signal.aborted) log.error({ err }, 'Republishing failed.');
    }
    await sleep(did ? GAP : LOOK_EVERY, signal);
  }
}
