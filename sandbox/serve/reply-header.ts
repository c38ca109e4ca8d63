import type { Server } from 'node:http';

const escapeNonAscii = (json: string): string =>
  json.replace(/[\u007f-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/**
 * The published server puts JSON in the `dwn-response` header as it is. Node refuses text outside
 * Latin-1 there, and the request is then never answered.
 */
export function escapeReplyHeader(server: Server): void {
  server.prependListener('request', (_request, response) => {
    const setHeader = response.setHeader.bind(response);
    response.setHeader = (name, value) =>
      setHeader(name, name === 'dwn-response' ? escapeNonAscii(String(value)) : value);
  });
}
