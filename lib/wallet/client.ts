import { type Browser, browser } from 'wxt/browser';
import { createEmitter, type Subscribe } from '../base/emitter.ts';
import { WalletError } from '../base/errors.ts';
import type { Topic } from '../runtime/changes.ts';
import type { InputOf, ResultOf } from '../runtime/methods.ts';
import { type Changed, WALLET_PORT, type WalletMessage } from '../runtime/transports/pages/protocol.ts';
import type { WalletMethods } from './features.ts';

export type MethodName = keyof WalletMethods;
export type Input<Name extends MethodName> = InputOf<WalletMethods[Name]>;
export type Result<Name extends MethodName> = ResultOf<WalletMethods[Name]>;
export type InputArguments<Name extends MethodName> =
  undefined extends Input<Name> ? [input?: Input<Name>] : [input: Input<Name>];

type TopicOf<Name> = Name extends `${infer Prefix}.${string}` ? Prefix : Name;

/** The return type is what holds every method's name to a known topic. */
export const topicOf = (method: MethodName): Topic => method.split('.')[0] as TopicOf<MethodName>;

export interface WalletClient {
  call<Name extends MethodName>(method: Name, ...input: InputArguments<Name>): Promise<Result<Name>>;
  onChange: Subscribe<Changed>;
}

const RECONNECT_MILLISECONDS = 250;

export function createWalletClient(): WalletClient {
  const waiting = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  const changes = createEmitter<Changed>();
  let port: Browser.runtime.Port | undefined;
  let lastId = 0;

  function receive(message: WalletMessage): void {
    if ('changed' in message) {
      changes.emit(message.changed);
      return;
    }
    const call = waiting.get(message.id);
    waiting.delete(message.id);
    if ('error' in message) call?.reject(new WalletError(message.error.code, message.error.message));
    else call?.resolve(message.result);
  }

  function recover(): void {
    port = undefined;
    // Whether these took effect is unknown, so they are not sent again unasked.
    const error = new WalletError('unavailable', 'The browser restarted the wallet. Try again.');
    for (const call of waiting.values()) call.reject(error);
    waiting.clear();
    setTimeout(() => {
      connect();
      changes.emit('all');
    }, RECONNECT_MILLISECONDS);
  }

  function connect(): Browser.runtime.Port {
    if (port) return port;
    port = browser.runtime.connect({ name: WALLET_PORT });
    port.onMessage.addListener(receive);
    port.onDisconnect.addListener(recover);
    return port;
  }

  return {
    onChange: changes.subscribe,
    call: (method, ...[input]) =>
      new Promise((resolve, reject) => {
        const id = ++lastId;
        waiting.set(id, { resolve, reject });
        connect().postMessage({ id, method, input });
      }),
  };
}
