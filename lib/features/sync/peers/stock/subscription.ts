import { type GenericMessage, MessagesSubscribe } from '@tbd54566975/dwn-sdk-js';
import { signatureOf } from '../../../../protocols/dwn/messages.ts';
import { refusalOf } from '../../../../protocols/dwn/refusals.ts';
import { type RpcRequest, subscribeTo } from '../../../../protocols/dwn/wire/json-rpc.ts';
import { ServerRefusal } from '../../../../protocols/dwn/wire/server-refusal.ts';
import type { PeerContext } from '../../context.ts';
import type { LiveObstacle, Subscriber, Subscription } from '../peer.ts';

const ECHO_LIMIT = 1000;

/** The stock server announces our own messages too. This keeps them from the subscriber. */
export function createSubscription({ did, server, dwnClient, signer, row }: PeerContext) {
  const echoes = new Set<string | undefined>();
  let isOpen = false;
  let obstacle: LiveObstacle | undefined;

  return {
    isOpen: (): boolean => isOpen,
    obstacle: () => obstacle,

    expectEcho(message: GenericMessage): void {
      if (echoes.size >= ECHO_LIMIT) echoes.clear();
      if (isOpen) echoes.add(signatureOf(message));
    },

    /** An extension gives its own `request`, and takes its notices and its reply. */
    async open(
      { onEvent, onEnd, onNotice }: Subscriber & { onNotice?(notice: unknown): void },
      request?: RpcRequest,
    ): Promise<(Subscription & { reply: Record<string, unknown> }) | undefined> {
      const call =
        request ?? subscribeTo(did, (await MessagesSubscribe.create({ signer: await signer() })).message);
      const { status, reply, close } = await dwnClient
        .listen(server, call, {
          onNotice,
          onEvent(event) {
            if (!echoes.delete(signatureOf(event.message))) onEvent(event);
          },
          onEnd() {
            isOpen = false;
            onEnd();
          },
        })
        .catch((error: unknown) => {
          obstacle = row.info?.limits && !(error instanceof ServerRefusal) ? 'noSocket' : undefined;
          throw error;
        });
      obstacle = refusalOf(status)?.reason === 'tooManySubscriptions' ? 'tooManySubscriptions' : undefined;
      if (status.code !== 200) return undefined;
      isOpen = true;
      return {
        reply,
        close() {
          isOpen = false;
          close();
        },
      };
    },
  };
}
