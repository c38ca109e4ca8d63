export const DIGITAL_PROTOCOLS = ['openid4vp-v1-unsigned', 'openid4vp-v1-signed'] as const;

export interface DigitalRequest {
  protocol: (typeof DIGITAL_PROTOCOLS)[number];
  data: unknown;
}

/** The event by which the wrapper of `navigator.credentials` borrows the provider's line to the wallet. */
export const ASK_WALLET = 'bearer-wallet:digital-credentials';

export interface AskWallet {
  request: DigitalRequest;
  signal?: AbortSignal;
  /** The provider sets it. Null leaves the request to the browser. */
  answer?: Promise<object | null>;
}
