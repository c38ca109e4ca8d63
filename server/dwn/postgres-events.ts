// Events between processes, by NOTIFY on a channel for each tenant. PostgreSQL delivers a transaction's
// notifications together and in order, at its commit. One holds under 8,000 bytes, so an event goes in pieces.
import { sql } from 'kysely';
import pg from 'pg';
import type { Logger } from 'pino';
import { SECOND } from '../../lib/base/time.ts';
import { sha256Hex } from '../access/gate.ts';
import { asciiJson } from '../reply-header.ts';
import { connectionOptions } from '../store/postgres.ts';
import { deliver, type EventBus, type EventListener, type EventText } from './events.ts';

const PIECE_LENGTH = 7900;
const HEARTBEAT = 20 * SECOND;

interface Channel {
  tenant: string;
  /** Each with its `onGap`. */
  listeners: Map<EventListener, () => void>;
  listening: Promise<unknown>;
  unfinished: string;
}

const channelOf = (tenant: string): string => `dwn_${sha256Hex(tenant).slice(0, 40)}`;

/** A line end closes an event. The pieces are numbered, because PostgreSQL drops a repeated payload. */
function piecesOf(events: EventText[]): string[] {
  const text = events.map((event) => `${asciiJson(event)}\n`).join('');
  return Array.from(
    { length: Math.ceil(text.length / PIECE_LENGTH) },
    (_, at) => `${at} ${text.slice(at * PIECE_LENGTH, (at + 1) * PIECE_LENGTH)}`,
  );
}

/** One connection that listens. When it breaks, its subscribers are told, and it is not used again. */
function openListener(url: string, log: Logger, onEnd: () => void) {
  const client = new pg.Client({ ...connectionOptions(url), query_timeout: HEARTBEAT });
  const channels = new Map<string, Channel>();
  let isOpen = true;
  let last: Promise<unknown> = client.connect();
  const heartbeat = setInterval(() => run('select 1'), HEARTBEAT).unref();

  async function close(): Promise<void> {
    if (!isOpen) return;
    isOpen = false;
    clearInterval(heartbeat);
    onEnd();
    for (const { listeners } of channels.values()) for (const onGap of listeners.values()) onGap();
    await client.end();
  }

  function fail(error: unknown): void {
    if (isOpen) log.warn({ error }, 'Lost the connection for live events');
    void close();
  }

  function run(statement: string): Promise<unknown> {
    last = last.then(() => client.query(statement));
    last.catch(fail);
    return last;
  }

  client.on('error', fail);
  client.on('notification', ({ channel: name, payload = '' }) => {
    const channel = channels.get(name);
    if (!channel) return;
    const lines = (channel.unfinished + payload.slice(payload.indexOf(' ') + 1)).split('\n');
    channel.unfinished = lines.pop() ?? '';
    for (const line of lines) deliver(channel.listeners.keys(), channel.tenant, line, log);
  });

  const subscribe: EventBus['subscribe'] = async (tenant, listener, onGap) => {
    const name = channelOf(tenant);
    const channel: Channel = channels.get(name) ?? {
      tenant,
      listeners: new Map(),
      listening: run(`listen ${name}`),
      unfinished: '',
    };
    channels.set(name, channel);
    channel.listeners.set(listener, onGap);
    await channel.listening;
    return () => {
      if (!channel.listeners.delete(listener) || channel.listeners.size > 0 || !isOpen) return;
      channels.delete(name);
      void run(`unlisten ${name}`);
    };
  };
  return { subscribe, close };
}

export function postgresEvents(url: string, log: Logger): EventBus {
  let current: ReturnType<typeof openListener> | undefined;
  return {
    subscribe(...subscription) {
      current ??= openListener(url, log, () => {
        current = undefined;
      });
      return current.subscribe(...subscription);
    },
    // This process hears its own events the same way, which keeps them in order with the others'.
    async publish(transaction, tenant, events) {
      if (events.length > 0) {
        await sql`select pg_notify(${channelOf(tenant)}, piece)
          from unnest(${piecesOf(events)}::text[]) as piece`.execute(transaction);
      }
      return () => {};
    },
    close: async () => current?.close(),
  };
}
