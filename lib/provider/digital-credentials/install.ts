// The Digital Credentials API has no way to register an extension, so this wraps `navigator.credentials.get`.
// It runs in the page's own world, and only once the user has switched it on.
import { ASK_WALLET, type AskWallet, DIGITAL_PROTOCOLS, type DigitalRequest } from './wire.ts';

type Options = CredentialRequestOptions & { digital?: { requests?: DigitalRequest[] } };
type Api = { prototype: object; userAgentAllowsProtocol?(protocol: string): boolean };

const isOurs = (protocol: unknown): boolean => DIGITAL_PROTOCOLS.some((name) => name === protocol);

/** The browser's own flow needs a gesture, and the one that began the request has lapsed during the prompt. */
function nextGesture(signal?: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => {
    if (navigator.userActivation.isActive || signal?.aborted) resolve(undefined);
    addEventListener('click', resolve, { once: true, capture: true });
    signal?.addEventListener('abort', resolve);
  });
}

function asBrowserError({ code, message }: { code?: string; message: string }): Error {
  const isMalformed = code === 'invalidRequest' || code === 'tooLarge';
  if (isMalformed) return new TypeError(message);
  return new DOMException(code === 'rejected' ? 'No credential was shared.' : message, 'NotAllowedError');
}

export function answerDigitalCredentials(): void {
  const page = window as { DigitalCredential?: Api };
  // Sites look for this class to tell whether they may ask.
  page.DigitalCredential ??= class DigitalCredential {};
  const api = page.DigitalCredential;
  const allows = api.userAgentAllowsProtocol?.bind(api);
  api.userAgentAllowsProtocol = (protocol) => isOurs(protocol) || Boolean(allows?.(protocol));

  const container = CredentialsContainer.prototype;
  const browsersOwn = container.get;

  async function ask(request: DigitalRequest, options: Options): Promise<Credential | null> {
    const { signal } = options;
    signal?.throwIfAborted();
    const detail: AskWallet = { request: { protocol: request.protocol, data: request.data }, signal };
    dispatchEvent(new CustomEvent(ASK_WALLET, { detail }));
    const data = await detail.answer?.catch((error) => {
      throw signal?.aborted ? signal.reason : asBrowserError(error);
    });
    if (!data) return nextGesture(signal).then(() => browsersOwn.call(navigator.credentials, options));
    const members = { id: '', type: 'digital', protocol: request.protocol, data };
    return Object.setPrototypeOf({ ...members, toJSON: () => members }, api.prototype);
  }

  container.get = function get(this: CredentialsContainer, ...input: [Options?]) {
    const [options] = input;
    const requests = options?.digital?.requests;
    const request = Array.isArray(requests) ? requests.find((one) => isOurs(one?.protocol)) : undefined;
    return request && options && !options.publicKey ? ask(request, options) : browsersOwn.apply(this, input);
  };
}
