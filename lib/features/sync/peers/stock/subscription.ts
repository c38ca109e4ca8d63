import { type GenericMessage, MessagesSubscribe } from '@tbd54566975/dwn-sdk-js';
import { refusalOf } from '../../../../protocols/dwn/refusals.ts';
import { ServerRefusal } from '../../../../protocols/dwn/wire/server-refusal.ts';
import type { PeerContext } from '../../context.ts';
import type { LiveObstacle, Subscriber, Subscription } from '../peer.ts';

const ECHO_LIMIT = 1000;

const signatureOf = (message: GenericMessage): string | undefined =>
  message.authorization?.signature?.signatures?.[0]?.signature;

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

    async open({ onEvent, onEnd }: Subscriber): Promise<Subscription | undefined> {
      const { message } = await MessagesSubscribe.create({ signer: await signer() });
      const { status, close } = await dwnClient
        .subscribe(server, did, message, {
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
        close() {
          isOpen = false;
          close();
        },
      };
    },
  };
}
