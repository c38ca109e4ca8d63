// Acts out the network's part of a script, in front of a PFI's server.
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import type { PfiScript } from './script.ts';

type Loss = NonNullable<PfiScript['lose']>;

function fail(response: ServerResponse, status: number): void {
  response.writeHead(status, { 'access-control-allow-origin': '*' }).end();
}

/** Reads the kind of the message in the body, and leaves the body to be read again. */
async function peekKind(request: IncomingMessage): Promise<string | undefined> {
  const length = Number(request.headers['content-length'] ?? 0);
  while (length > 0 && !request.destroyed) {
    const body: Buffer | null = request.read(length);
    if (body) {
      request.unshift(body);
      return /"metadata":\{[^}]*"kind":"(\w+)"/.exec(body.toString())?.[1];
    }
    await new Promise((resolve) => request.once('readable', resolve));
  }
  return undefined;
}

/** The server writes its reply as usual, and the sender gets a gateway's error in its place. */
function loseReply(response: ServerResponse, { meanwhile }: Loss): void {
  const { writeHead, end } = response;
  response.writeHead = () => response;
  response.end = () => {
    void Promise.resolve(meanwhile?.()).then(() => {
      for (const name of response.getHeaderNames()) response.removeHeader(name);
      fail(Object.assign(response, { writeHead, end }), 504);
    });
    return response;
  };
}

export function withFaults(server: RequestListener, currentScript: () => PfiScript): RequestListener {
  return async (request, response) => {
    const script = currentScript();
    const path = request.url ?? '';
    if (script.down) return request.socket.destroy();
    await script.delay?.(path);
    if (script.noBalances && path.startsWith('/balances')) return fail(response, 404);
    if (script.earlyErrors && request.method === 'GET' && path.startsWith('/exchanges/')) {
      return fail(response, script.earlyErrors-- % 2 ? 404 : 401);
    }
    const loss = script.lose;
    if (!loss || loss.kind !== (await peekKind(request))) return server(request, response);
    script.lose = undefined;
    if (loss.part === 'reply') {
      loseReply(response, loss);
      return server(request, response);
    }
    await loss.meanwhile?.();
    fail(response, 504);
  };
}
