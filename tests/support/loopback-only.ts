// The peers' defaults name public hosts. Whatever forgets to override one fails here, unsent.
import { isLoopbackHost } from '../../lib/base/addresses.ts';

const realFetch = globalThis.fetch;

globalThis.fetch = (input, init) => {
  const { hostname, protocol } = new URL(input instanceof Request ? input.url : input);
  if (protocol.startsWith('http') && !isLoopbackHost(hostname)) {
    return Promise.reject(new Error(`Tests stay on loopback, so ${hostname} was not contacted.`));
  }
  return realFetch(input, init);
};
