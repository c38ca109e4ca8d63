import {
  type ProtocolDefinition,
  ProtocolsConfigure,
  type ProtocolsConfigureMessage,
  ProtocolsQuery,
} from '@tbd54566975/dwn-sdk-js';
import * as v from 'valibot';
import { WalletError } from '../../../base/errors.ts';
import { cidOf } from '../../../protocols/dwn/sdk/content-ids.ts';
import type { PromptKind, PromptType } from '../../prompts/types.ts';
import { checkDefinition, installedProtocol, isSameDefinition } from '../permissions/protocols.ts';
import type { ProtocolReplacement } from '../permissions/types.ts';
import { ACCEPTED, checked, invalid, respond, respondUnsigned } from './engine.ts';
import { fromServer } from './from-server.ts';
import { refuseFinishedLookup } from './lookups.ts';
import { finishedMessage } from './raw-messages.ts';
import type { ConfigureRequest, ProtocolsRequest } from './requests.ts';
import { askServers } from './servers.ts';
import { submit } from './submit.ts';
import type { CallContext, SiteResponse } from './types.ts';

declare module '../../prompts/types.ts' {
  interface PromptTypes {
    'protocol.replace': PromptType<ProtocolReplacement, typeof replaceAnswer>;
  }
}

const replaceAnswer = v.object({});
const replacePrompt: PromptKind<'protocol.replace'> = { name: 'protocol.replace', answer: replaceAnswer };

/** The installed message of a protocol that the site holds. */
async function installedFor(
  context: CallContext,
  { protocol }: ProtocolDefinition,
): Promise<ProtocolsConfigureMessage | undefined> {
  if (!(await context.reach()).protocols.includes(protocol)) {
    throw new WalletError(
      'forbidden',
      'This site holds no grant for that protocol. Ask for it in web5.connect().',
    );
  }
  context.call.noteRuling?.({ rule: 'This site holds a grant for that protocol.' });
  return installedProtocol(context.services, context.did, protocol);
}

async function confirmReplacement(context: CallContext, replacement: ProtocolReplacement): Promise<void> {
  const { details } = await context.services.prompts.ask(context.call, replacePrompt, replacement);
  const current = (await installedFor(context, replacement.proposed))?.descriptor.definition;
  context.call.noteRuling?.({ rule: 'The user approved the new definition.' });
  if (![details.installed, details.proposed].some((seen) => isSameDefinition(seen, current))) {
    throw new WalletError('unavailable', 'The protocol changed while the prompt was open. Ask again.');
  }
}

function keepInstalled(
  context: CallContext,
  message: ProtocolsConfigureMessage,
): Promise<SiteResponse> | SiteResponse {
  return context.remote ? submit(context, { message }) : respond(context, message, { status: ACCEPTED });
}

/** A signed definition replaces an older one on any DWN, so it needs the user's yes even when not stored. */
export async function configureProtocol(
  context: CallContext,
  request: ConfigureRequest,
): Promise<SiteResponse> {
  if (request.rawMessage || request.messageCid) {
    const message = (await finishedMessage(context, request, 'ProtocolsConfigure'))
      .message as ProtocolsConfigureMessage;
    const installed = await installedFor(context, message.descriptor.definition);
    if (installed && cidOf(installed) === cidOf(message)) return keepInstalled(context, installed);
    throw new WalletError('forbidden', 'A site can pass on only the definition that is installed.');
  }
  if (!request.messageParams) throw invalid('messageParams is missing.');
  const proposed = await checkDefinition(request.messageParams.definition);
  const installed = await installedFor(context, proposed);
  if (installed) {
    if (isSameDefinition(installed.descriptor.definition, proposed)) return keepInstalled(context, installed);
    await confirmReplacement(context, { installed: installed.descriptor.definition, proposed });
  }
  const { message } = await ProtocolsConfigure.create({ definition: proposed, signer: context.signer });
  return submit(context, { message }, request.store);
}

export async function queryProtocols(context: CallContext, request: ProtocolsRequest): Promise<SiteResponse> {
  const { services, did, remote } = context;
  refuseFinishedLookup(request);
  const protocol = request.messageParams?.filter?.protocol;
  const filter = protocol === undefined ? undefined : { protocol };
  // Another person's server shows a stranger the same definitions, and could replay a signed query.
  const signer = (remote ?? did) === did ? context.signer : undefined;
  const { message } = await checked(() => ProtocolsQuery.create({ filter, signer }));
  const { status, entries } = remote
    ? await askServers(context, remote, { message })
    : await services.replica.process(did, { message });
  const { protocols } = await context.reach();
  const asked = message.descriptor.filter?.protocol;
  context.call.noteRuling?.(
    asked === undefined || protocols.includes(asked)
      ? { rule: 'A site sees the definitions of the protocols that it holds a grant for.' }
      : { rule: 'This site holds no grant for that protocol.', isLimited: true },
  );
  const granted = await fromServer(() =>
    (entries as ProtocolsConfigureMessage[] | undefined)?.filter((entry) =>
      protocols.includes(entry?.descriptor?.definition?.protocol),
    ),
  );
  return respondUnsigned(context, message.descriptor, { status, entries: granted });
}
