import type { Browser } from 'wxt/browser';
import { batched } from './batch.ts';
import {
  type BridgeMessage,
  type Broadcast,
  type Delivery,
  deliveryOf,
  type PageCall,
  type PageMessage,
  SITE_PORT,
  TO_BRIDGE,
  TO_PAGE,
  USER_INPUT,
  type Witness,
} from './wire.ts';

// A worker that keeps dropping the port without a word is broken, and the page should hear of it.
const MAX_SILENT_CONNECTIONS = 8;
const RECONNECT_MILLISECONDS = 25;
const INPUT_NOTICE_MILLISECONDS = 15_000;

/**
 * Carries a page's calls to the background and decides nothing. It keeps each call until it is answered,
 * because the browser closes the port when it stops the worker or puts the page in the back/forward cache.
 */
export function runBridge(
  runtime: Pick<typeof Browser.runtime, 'connect' | 'lastError' | 'onMessage' | 'sendMessage'>,
): void {
  const documentId = crypto.getRandomValues(new Uint32Array(4)).join('-');
  const unanswered = new Map<number, PageCall & Witness>();
  let link: { port: Browser.runtime.Port; send(message: BridgeMessage): void } | undefined;
  let lastId = 0;
  let lastMadeAt = 0;
  let silentConnections = 0;
  let isCached = false;
  let pieces = '';
  let pressedAt = 0;
  let noticedAt = 0;

  function tellPage(json: string): void {
    dispatchEvent(new CustomEvent(TO_PAGE, { detail: json }));
  }

  function receive(batch: Delivery[]): void {
    silentConnections = 0;
    for (const { json, id, ends, position, continues } of batch) {
      const whole = pieces + json;
      pieces = continues ? whole : '';
      if (continues) continue;
      const call = unanswered.get(id);
      if (call && position !== undefined) call.position = position;
      if (ends) unanswered.delete(id);
      tellPage(whole);
    }
  }

  function failAll(message: string): void {
    const error = { code: 'unavailable' as const, message };
    receive([...unanswered.keys()].map((id) => deliveryOf({ kind: 'error', id, error })));
  }

  function dropLink(): void {
    link = undefined;
    pieces = '';
    for (const call of unanswered.values()) call.resent = true;
  }

  function onPortLost(port: Browser.runtime.Port): void {
    // Reading it tells Chrome that the error is handled.
    void runtime.lastError;
    if (link?.port !== port) return;
    dropLink();
    if (unanswered.size === 0) return;
    if (++silentConnections > MAX_SILENT_CONNECTIONS) failAll('The wallet does not answer.');
    else setTimeout(connect, RECONNECT_MILLISECONDS * 2 ** (silentConnections - 1));
  }

  function connect(): void {
    const isPrerendering = 'prerendering' in document && document.prerendering;
    if (link || isCached || isPrerendering || unanswered.size === 0) return;
    let port: Browser.runtime.Port;
    try {
      port = runtime.connect({ name: SITE_PORT });
    } catch {
      failAll('The wallet was updated or turned off. Reload this page.');
      return;
    }
    port.onMessage.addListener(receive);
    port.onDisconnect.addListener(onPortLost);
    const post = batched<BridgeMessage>((messages) => {
      try {
        port.postMessage(messages);
      } catch {
        onPortLost(port);
      }
    });
    link = { port, send: (message) => post(message, weightOf(message)) };
    for (const call of unanswered.values()) link.send(call);
  }

  function takeCall({ id, method, via, input, data }: PageCall): void {
    // An id is never used twice, or a page could pass a new request off as one that was approved.
    if (!Number.isSafeInteger(id) || id <= lastId) return;
    lastId = id;
    // The random microseconds keep apart the equal writes that two tabs make at once.
    lastMadeAt = Math.max(Date.now() * 1000 + Math.floor(Math.random() * 500), lastMadeAt + 1);
    const hasGesture = navigator.userActivation.isActive;
    const witness: Witness = { documentId, hasGesture, pressedAt, madeAt: lastMadeAt, resent: false };
    const call = { kind: 'call' as const, id, method, via, input: String(input), data, ...witness };
    unanswered.set(id, call);
    if (link) link.send(call);
    else connect();
  }

  addEventListener(TO_BRIDGE, (event) => {
    const message: PageMessage = JSON.parse((event as CustomEvent<string>).detail);
    if (message.kind === 'call') return takeCall(message);
    if (!unanswered.has(message.id)) return;
    if (message.kind === 'cancel') unanswered.delete(message.id);
    link?.send(message);
  });

  async function onInput({ isTrusted, type }: Event): Promise<void> {
    if (!isTrusted) return;
    const now = Date.now();
    if (type !== 'wheel') pressedAt = now;
    // The wallet hears nothing of a page that has never called it.
    if (lastId === 0 || now - noticedAt < INPUT_NOTICE_MILLISECONDS) return;
    noticedAt = now;
    try {
      await runtime.sendMessage(USER_INPUT);
    } catch {
      // The wallet was updated or turned off.
    }
  }

  // Not `input`, `scroll` or `focus`: a script can make the browser fire those as trusted.
  for (const type of ['keydown', 'pointerdown', 'wheel']) {
    addEventListener(type, onInput, { capture: true, passive: true });
  }

  addEventListener('pagehide', (event) => {
    if (!event.isTrusted) return;
    isCached = true;
    link?.port.disconnect();
    dropLink();
  });
  addEventListener('pageshow', () => {
    isCached = false;
    connect();
  });
  document.addEventListener('prerenderingchange', connect);

  runtime.onMessage.addListener(({ origin, ...event }: Broadcast) => {
    if (origin === window.origin) tellPage(JSON.stringify(event));
  });
}

function weightOf(message: BridgeMessage): number {
  if (message.kind === 'call') return message.input.length + (message.data?.inline?.length ?? 0);
  return (message.kind === 'transfer' && message.chunk?.length) || 0;
}
