import type { GenericMessage } from '@tbd54566975/dwn-sdk-js';
import { cidOf } from '../../../protocols/dwn/sdk/content-ids.ts';
import type { MessageWithData, Reply } from '../../../protocols/dwn/types.ts';
import { ACCEPTED, CONFLICT, NOT_FOUND, respond } from './engine.ts';
import { explainedChange } from './explanations.ts';
import { askServers } from './servers.ts';
import type { CallContext, SiteResponse } from './types.ts';

const isRepeat = ({ code }: Reply['status'], { descriptor }: GenericMessage): boolean =>
  code === CONFLICT.code || (code === NOT_FOUND.code && descriptor.method === 'Delete');

async function send(context: CallContext, target: string, entry: MessageWithData): Promise<Reply['status']> {
  const { services, call, did } = context;
  const synced = target === did ? await services.replica.read(did, cidOf(entry.message)) : undefined;
  // A server that first gets a record without its data refuses the copy with data that sync sends later.
  const ask = async (): Promise<Reply['status']> =>
    (await askServers(context, target, synced ?? entry)).status;
  let status = await ask();
  if (synced && status.code >= 400 && !isRepeat(status, entry.message)) {
    // It may have overtaken its protocol or its parent, which are still in sync's outbox.
    await services.tasks.run('sync before a site’s send', () => services.sync.syncNow(did));
    status = await ask();
  }
  // Sync, or the first copy of this call, may have been quicker. The site's message has arrived all the same.
  return (synced || call.resent) && isRepeat(status, entry.message) ? ACCEPTED : status;
}

async function sendAndReport(
  context: CallContext,
  target: string,
  entry: MessageWithData,
): Promise<Reply['status']> {
  if (target === context.did) return send(context, target, entry);
  const status = await send(context, target, entry).catch(async (error: unknown) => {
    await context.afterSend?.({ context, target, entry, error });
    throw error;
  });
  await context.afterSend?.({ context, target, entry, status });
  return explainedChange(status, 'theirs');
}

/** Takes a change that the gate has allowed to where the site wants it: a server, the replica or nowhere. */
export async function submit(
  context: CallContext,
  entry: MessageWithData,
  store = true,
): Promise<SiteResponse> {
  const { services, did, remote } = context;
  if (remote)
    return respond(context, entry.message, {
      status: await (context.send ?? sendAndReport)(context, remote, entry),
    });
  const { status } = store ? await services.replica.process(did, entry) : { status: ACCEPTED };
  return respond(context, entry.message, { status: explainedChange(status, 'replica') });
}
