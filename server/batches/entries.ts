import type { GenericMessage } from '@tbd54566975/dwn-sdk-js';
import * as v from 'valibot';
import { LARGEST_BODY } from '../../lib/protocols/dwn/extensions.ts';
import { isMessage } from '../../lib/protocols/dwn/messages.ts';
import { unpackParts } from '../../lib/protocols/dwn/wire/parts.ts';
import { isTenantName } from '../access/gate.ts';
import { bytesIn } from '../dwn/json-body.ts';
import { RpcError, type RpcRequest, type Transport } from '../dwn/json-rpc.ts';
import type { ServerContext } from '../module.ts';

const MOST_SEEN = 200;

const Head = v.object({
  message: v.custom<GenericMessage>(isMessage),
  seen: v.optional(v.pipe(v.array(v.string()), v.maxLength(MOST_SEEN))),
  /** Its data came by `sync.upload`. */
  uploaded: v.optional(v.boolean()),
});

export type Entry = v.InferOutput<typeof Head> & { data?: Uint8Array };

/** The messages in a request's body, for a tenant that the server admits. Each is still to be judged. */
export async function entriesIn(
  { changes }: ServerContext,
  { params }: RpcRequest,
  { body }: Transport,
  limit: number,
): Promise<{ tenant: string; entries: Entry[] }> {
  const tenant = params?.target;
  if (!isTenantName(tenant)) throw new RpcError('invalidParams', 'params.target must be a DID.');
  await changes.admit(tenant);
  const parts = unpackParts(await bytesIn(body, LARGEST_BODY), limit) ?? [];
  const heads = v.safeParse(
    v.pipe(v.array(Head), v.nonEmpty()),
    parts.map(({ head }) => head),
  );
  if (!heads.success)
    throw new RpcError('invalidParams', `The body must have 1 to ${limit} parts, each with a message.`);
  return { tenant, entries: heads.output.map((head, at) => ({ ...head, data: parts[at]?.data })) };
}

/** On a socket, in the order in which the requests arrived. */
export const inTurn = <Result>({ socket }: Transport, work: () => Promise<Result>): Promise<Result> =>
  socket ? socket.inOrder(work) : work();
