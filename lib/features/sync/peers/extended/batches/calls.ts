// The four methods of the `batches` extension, with their answers checked.
import type { GenericMessage } from '@tbd54566975/dwn-sdk-js';
import * as v from 'valibot';
import { utf8Bytes } from '../../../../../base/bytes.ts';
import { WalletError } from '../../../../../base/errors.ts';
import {
  DOWNLOAD_METHOD,
  PULL_METHOD,
  PUSH_METHOD,
  UPLOAD_METHOD,
} from '../../../../../protocols/dwn/extensions.ts';
import { isMessage } from '../../../../../protocols/dwn/messages.ts';
import { bytesOf, cidOf } from '../../../../../protocols/dwn/sdk/content-ids.ts';
import type { Reply } from '../../../../../protocols/dwn/types.ts';
import {
  hostOf,
  ServerFault,
  StatusSchema,
  throwIfOverLimit,
} from '../../../../../protocols/dwn/wire/json-rpc.ts';
import { type Part, packParts, unpackParts } from '../../../../../protocols/dwn/wire/parts.ts';
import { tenantProof } from '../../../../../protocols/dwn/wire/tenant-proof.ts';
import type { PeerContext } from '../../../context.ts';
import type { Arrival } from '../../peer.ts';
import type { Requests } from '../../stock/requests.ts';

type Status = Reply['status'];

export type Entry = Part<{ message: GenericMessage; seen?: string[]; uploaded?: true }>;

/** Over a socket, this many requests are under way at once. More wait for an answer, which is the backpressure. */
const WINDOW = 3;

const Pulled = v.object({
  message: v.optional(v.custom<GenericMessage>(isMessage)),
  withheld: v.optional(v.boolean()),
});

export type Calls = ReturnType<typeof createCalls>;

export function createCalls(link: PeerContext, requests: Requests) {
  const { did, server, dwnClient, signal } = link;
  const oddAnswer = (): WalletError =>
    new WalletError('unavailable', `${hostOf(server)} answered a batch with something else.`);

  function send(method: string, entries: Entry[], params = {}) {
    signal.throwIfAborted();
    const options = { overSocket: dwnClient.isConnected(server), data: packParts(entries), signal };
    return dwnClient.call(server, { method, params: { target: did, ...params } }, options);
  }

  async function ask(method: string, params: object, data?: Uint8Array): Promise<Uint8Array | undefined> {
    const message = await tenantProof(await link.signer());
    const reply = await dwnClient.call(
      server,
      { method, params: { target: did, message, ...params } },
      { data, signal },
    );
    if (reply.status.code === 404) return undefined;
    requests.requireAdmission(reply.status);
    requests.requireAnswer(reply);
    return bytesOf(reply.data ?? new Uint8Array());
  }

  function arrivalIn({ head, data }: Part, cid: string): Arrival | undefined {
    const parsed = v.safeParse(Pulled, head);
    if (!parsed.success) throw oddAnswer();
    const { message, withheld } = parsed.output;
    if (!message) return undefined;
    if (cidOf(message) !== cid)
      throw new ServerFault(hostOf(server), 'It sent another message than was asked for.');
    // A copy, since storing a view would store the whole reply.
    return { cid, message, data: data?.slice(), complete: !withheld };
  }

  return {
    /** HTTP requests may overtake each other, so they go one at a time. */
    window: (): number => (dwnClient.isConnected(server) ? WINDOW : 1),

    /** Throws for a status that is no judgement of the message. */
    requireJudged(status: Status, message: GenericMessage): void {
      throwIfOverLimit(server, status);
      requests.requireAdmission(status, message);
    },

    async push(entries: Entry[]): Promise<Status[]> {
      const reply = await send(PUSH_METHOD, entries);
      requests.requireAdmission(reply.status);
      const parsed = v.safeParse(v.pipe(v.array(StatusSchema), v.length(entries.length)), reply.statuses);
      if (!parsed.success) throw oddAnswer();
      return parsed.output;
    },

    /** How many bytes of the data the server has, or the status with which it refuses the write. */
    async upload(entry: Entry, offset?: number): Promise<number | Status> {
      const { status, received } = await send(UPLOAD_METHOD, [entry], { offset });
      if (status.code >= 300) return status;
      if (!Number.isSafeInteger(received) || Number(received) < 0) throw oddAnswer();
      return Number(received);
    },

    /** The first few or all of the messages, with data of up to `inline` bytes. Nothing for one that is gone. */
    async pull(cids: string[], inline: number): Promise<(Arrival | undefined)[]> {
      const bytes = await ask(PULL_METHOD, {}, utf8Bytes(JSON.stringify({ cids, inline })));
      const parts = bytes && unpackParts(bytes, cids.length);
      if (!parts?.length) throw oddAnswer();
      return parts.map((part, at) => arrivalIn(part, cids[at] as string));
    },

    /** Nothing when the message no longer has data there. */
    download: (cid: string, offset: number) => ask(DOWNLOAD_METHOD, { cid, offset }),
  };
}
