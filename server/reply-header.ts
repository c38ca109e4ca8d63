import type { Server, ServerResponse } from 'node:http';

/** The same JSON, in characters that a header can carry. */
export const asciiJson = (json: string): string =>
  json.replace(/[\u007f-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** A wallet counts large records with non-Latin text as backed up only where `/info` says this. */
function announceInInfo(response: ServerResponse): void {
  Object.assign(response, {
    json: (info: object) => response.end(JSON.stringify({ ...info, escapesReplyHeader: true })),
  });
}

/**
 * The published server puts JSON in the `dwn-response` header as it is. Node refuses text outside
 * Latin-1 there, and the request is then never answered.
 */
export function escapeReplyHeader(server: Server): void {
  server.prependListener('request', (request, response) => {
    const setHeader = response.setHeader.bind(response);
    response.setHeader = (name, value) =>
      setHeader(name, name === 'dwn-response' ? asciiJson(String(value)) : value);
    if (/^\/info\/?(\?|$)/.test(request.url ?? '')) announceInInfo(response);
  });
}
