// The relay of Web5 Connect. It holds an app's request, and then the wallet's answer, until each is fetched once.
import { randomUUID } from 'node:crypto';
import type { Context } from 'hono';
import { SECOND } from '../../lib/base/time.ts';
import { sha256Hex } from '../access/gate.ts';
import type { ServerContext } from '../module.ts';
import { Refused } from '../refused.ts';
import { countValues, setValue, takeValue } from '../store/values.ts';
import { bodyOf } from './body.ts';

const LIFETIME_SECONDS = 600;
/** Anyone may leave one, so their number needs a bound. */
const MOST_WAITING = 5000;
const PREFIX = 'connect:';

const outcome = (c: Context, code: 201 | 400 | 404, message: string): Response =>
  c.json({ ok: code < 300, status: { code, message } }, code);

export function addConnectRoutes({ app, database: { writer }, info }: ServerContext): void {
  async function keep(name: string, value: unknown): Promise<void> {
    if ((await countValues(writer, PREFIX)) >= MOST_WAITING) {
      throw new Refused(
        { reason: 'rateLimited', retryAfterSeconds: 60 },
        'Too many connections are waiting.',
      );
    }
    await setValue(writer, PREFIX + sha256Hex(name), JSON.stringify(value), LIFETIME_SECONDS * SECOND);
  }

  async function handOver(c: Context, name: string): Promise<Response> {
    const json = await takeValue(writer, PREFIX + sha256Hex(name));
    if (json === undefined) return outcome(c, 404, 'Not Found');
    const value: unknown = JSON.parse(json);
    return c.body(typeof value === 'string' ? value : json, 200, { 'content-type': 'application/jwt' });
  }

  app.post('/connect/par', async (c) => {
    const { request } = await bodyOf(c);
    if (!request) return outcome(c, 400, "Bad Request: Missing 'request' parameter");
    if (Object(request).request_uri) {
      return outcome(c, 400, "Bad Request: 'request_uri' parameter is not allowed in PAR");
    }
    const file = `${randomUUID()}.jwt`;
    await keep(`request ${file}`, request);
    return c.json(
      { request_uri: `${info.url}/connect/authorize/${file}`, expires_in: LIFETIME_SECONDS },
      201,
    );
  });
  app.post('/connect/callback', async (c) => {
    const { id_token: token, state } = await bodyOf(c);
    if (token === undefined || !['string', 'number'].includes(typeof state))
      return outcome(c, 400, 'Bad Request');
    await keep(`response ${state}.jwt`, token);
    return outcome(c, 201, 'Created');
  });
  app.get('/connect/authorize/:file', (c) => handOver(c, `request ${c.req.param('file')}`));
  app.get('/connect/token/:file', (c) => handOver(c, `response ${c.req.param('file')}`));
}
