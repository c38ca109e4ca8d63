import * as v from 'valibot';
import { WalletError } from '../../../base/errors.ts';
import type { StatusResult } from '../../../provider/types.ts';
import type { DwnCall } from '../../../runtime/transports/sites/call.ts';
import { isAgentStore, type MovingInServices, moveKey } from './moves.ts';

const uri = v.optional(v.string());

export const addRequest = v.object({
  did: v.string(),
  message: v.looseObject({ descriptor: v.looseObject({ protocol: uri, schema: uri }) }),
});

/** Takes in one signed write of a move. It passes the gate and the replica's checks like any other. */
export async function addMessage(
  { platform, siteDwn }: MovingInServices,
  { did, message }: v.InferOutput<typeof addRequest>,
  call: DwnCall,
): Promise<StatusResult> {
  if ((await platform.session.get(moveKey(call.origin))) !== did) {
    throw new WalletError('forbidden', 'The user has not let this site move that identity in.');
  }
  if (isAgentStore(message.descriptor.protocol) || isAgentStore(message.descriptor.schema)) {
    throw new WalletError('forbidden', 'The key store of @web5/api cannot move in as records.');
  }
  return { status: (await siteDwn.write({ author: did, rawMessage: message }, call)).reply.status };
}
