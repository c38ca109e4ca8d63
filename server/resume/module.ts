// A subscription that resumes from a cursor: see docs/sync-extensions.md. The log is what it promises. Events
// go ahead of it only as a short cut, so that a single change needs no further request.
import type { MessageEvent } from '@tbd54566975/dwn-sdk-js';
import { sleep } from '../../lib/base/time.ts';
import { RESUME, RESUME_METHOD } from '../../lib/protocols/dwn/extensions.ts';
import { signatureOf } from '../../lib/protocols/dwn/messages.ts';
import { MOST_EVENTS } from '../dwn/events.ts';
import { type SocketTransport, socketIn } from '../dwn/json-rpc.ts';
import { authorizeTenant } from '../dwn/tenant-proof.ts';
import type { ServerContext, ServerModule } from '../module.ts';
import { endOfLog, logAfter } from '../store/log.ts';

const LOG_PAGE = 2000;
/** Milliseconds in which changes gather for one page of the log. */
const LOG_PAUSE = 100;

interface Follower {
  socket: SocketTransport;
  id: unknown;
  tenant: string;
  onGap(): void;
}

async function follow(
  { bus, database, log }: ServerContext,
  { socket, id, tenant, onGap }: Follower,
  cursor: unknown,
) {
  const closed = new AbortController();
  let events: MessageEvent[] = [];
  let isBehind = true;
  let isSending = true;

  function sendEvents(): void {
    const some = events;
    events = [];
    if (some.length <= MOST_EVENTS) for (const event of some) void socket.notify(id, { event });
  }

  async function sendLog(): Promise<void> {
    isSending = true;
    try {
      while (isBehind) {
        await sleep(LOG_PAUSE, closed.signal);
        if (closed.signal.aborted) return;
        isBehind = false;
        const page = await logAfter(database.reader, tenant, position, LOG_PAGE);
        isBehind ||= page.length === LOG_PAGE;
        position = page.at(-1)?.value ?? position;
        if (page.length > 0)
          await socket.notify(id, { log: page.map(({ messageCid, value }) => [messageCid, value]) });
      }
    } catch (error) {
      log.warn({ error }, 'A subscriber’s log was not read');
      onGap();
    } finally {
      isSending = false;
    }
  }

  const stop = await bus.subscribe(
    tenant,
    (_tenant, { message, initialWrite }, _indexes, encodedData) => {
      // The engine's event lacks even small data, for which the subscriber would have to ask.
      const event = { message: { ...message, encodedData }, initialWrite };
      if (!socket.pushed.delete(signatureOf(message)) && events.push(event) === 1) queueMicrotask(sendEvents);
      isBehind = true;
      if (!isSending) void sendLog();
    },
    onGap,
  );
  const close = async (): Promise<void> => {
    closed.abort();
    stop();
  };
  const end = await endOfLog(database.reader, tenant).catch(async (error: unknown) => {
    await close();
    throw error;
  });
  const from = Number.isSafeInteger(Object(cursor).value) ? Number(Object(cursor).value) : (end?.value ?? 0);
  let position = from;
  void sendLog();
  return { from, subscription: { id: String(id), close } };
}

export const resumeModule: ServerModule = {
  extension: RESUME,
  async start(context) {
    context.methods.set(RESUME_METHOD, (request, transport) => {
      const socket = socketIn(transport);
      const id = request.subscription?.id;
      return socket.subscribe(id, async (onGap) => {
        const { tenant, status } = await authorizeTenant(context, request);
        if (status.code !== 200) return { reply: { status } };
        return {
          reply: {
            status,
            ...(await follow(context, { socket, id, tenant, onGap }, request.params?.cursor)),
          },
        };
      });
    });
    return undefined;
  },
};
