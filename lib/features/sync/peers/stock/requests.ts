import {
  type DateSort,
  type GenericMessage,
  Message,
  MessagesQuery,
  MessagesRead,
  type PaginationCursor,
  ProtocolsQuery,
  type RecordsFilter,
  RecordsQuery,
  type RecordsQueryReplyEntry,
} from '@tbd54566975/dwn-sdk-js';
import * as v from 'valibot';
import { WalletError } from '../../../../base/errors.ts';
import { isMessage, unpack } from '../../../../protocols/dwn/messages.ts';
import type { MessageWithData, Reply } from '../../../../protocols/dwn/types.ts';
import { hostOf } from '../../../../protocols/dwn/wire/json-rpc.ts';
import { ServerRefusal } from '../../../../protocols/dwn/wire/server-refusal.ts';
import { denialOf } from '../../../../protocols/dwn/wire/verdicts.ts';
import type { PeerContext } from '../../context.ts';
import { NotAdmitted } from '../peer.ts';

const Cursor = v.object({ messageCid: v.string(), value: v.union([v.string(), v.number()]) });
const CID = /^b[a-z2-7]{20,100}$/;

export const cursorIn = ({ cursor }: Reply): PaginationCursor | undefined =>
  v.parse(v.fallback(v.optional(Cursor), undefined), cursor);

export type Requests = ReturnType<typeof createRequests>;

/** An identity's DWN on one server. All but `send` sign a request, and so need the wallet unlocked. */
export function createRequests({ did, server, dwnClient: client, signer, signal }: PeerContext) {
  /** Throws if the server did not look at the message at all. */
  function requireAdmission(status: Reply['status'], message?: GenericMessage): void {
    const denial = denialOf(status);
    if (denial === 'busy') throw new ServerRefusal(hostOf(server), { reason: 'rateLimited' });
    if (denial === 'notTenant' || denial === 'inactiveTenant') throw new NotAdmitted(server, 'registration');
    if (denial === 'unknownSigner' && (!message || Message.getSigner(message) === did))
      throw new NotAdmitted(server, 'document');
  }

  async function send(entry: MessageWithData, { overSocket = false } = {}): Promise<Reply> {
    signal.throwIfAborted();
    const reply = overSocket
      ? await client.sendOverSocket(server, did, entry.message)
      : await client.send(server, did, entry, { signal });
    requireAdmission(reply.status, entry.message);
    return reply;
  }

  function requireAnswer({ status }: Reply): void {
    if (status.code === 200) return;
    const answer = `${status.code} ${status.detail.slice(0, 300)}`;
    throw new WalletError(
      'unavailable',
      `${hostOf(server)} would not hand over this identity’s data (${answer}).`,
    );
  }

  async function query(message: GenericMessage): Promise<{ entries: unknown[]; cursor?: PaginationCursor }> {
    const reply = await send({ message });
    requireAnswer(reply);
    if (!Array.isArray(reply.entries)) {
      throw new WalletError('unavailable', `${hostOf(server)} answered a query without a list.`);
    }
    return { entries: reply.entries, cursor: cursorIn(reply) };
  }

  return {
    send,
    requireAdmission,
    requireAnswer,

    /** The server's log after the cursor, or all of it. */
    async list(after?: PaginationCursor): Promise<{ cids: string[]; cursor?: PaginationCursor }> {
      const { message } = await MessagesQuery.create({ signer: await signer(), cursor: after });
      const { entries, cursor } = await query(message);
      const cids = entries.filter((cid): cid is string => typeof cid === 'string' && CID.test(cid));
      return { cids: [...new Set(cids)], cursor };
    },

    /** Nothing when the server no longer has it. Over the socket it comes without data. */
    async read(messageCid: string, { overSocket = false } = {}): Promise<MessageWithData | undefined> {
      const { message } = await MessagesRead.create({ signer: await signer(), messageCid });
      const reply = await send({ message }, { overSocket });
      if (reply.status.code === 404) return undefined;
      requireAnswer(reply);
      if (!isMessage(reply.entry?.message)) {
        throw new WalletError('unavailable', `${hostOf(server)} answered a read without a message.`);
      }
      const entry = unpack(reply.entry.message);
      return { message: entry.message, data: reply.data ?? entry.data };
    },

    async protocols(): Promise<GenericMessage[]> {
      const { message } = await ProtocolsQuery.create({ signer: await signer() });
      return (await query(message)).entries.filter(isMessage);
    },

    /** The newest version of each record, by default oldest record first, with small data inline. */
    async records(
      filter: RecordsFilter,
      pagination?: { limit: number; cursor?: PaginationCursor },
      dateSort?: DateSort,
    ) {
      const { message } = await RecordsQuery.create({ signer: await signer(), filter, pagination, dateSort });
      const { entries, cursor } = await query(message);
      return { entries: entries.filter(isMessage) as RecordsQueryReplyEntry[], cursor };
    },
  };
}
