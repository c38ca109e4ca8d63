import { Hono } from 'hono';
import { cors } from 'hono/cors';
import { HTTPException } from 'hono/http-exception';
import { routePath } from 'hono/route';
import { sql } from 'kysely';
import type { Logger } from 'pino';
import { SECOND, sleep } from '../../lib/base/time.ts';
import { clientOf, type RateLimit } from '../access/rate-limit.ts';
import { SERVER_FAILED } from '../dwn/json-rpc.ts';
import type { Metrics } from '../metrics.ts';
import type { App, ServerContext } from '../module.ts';
import { Refused } from '../refused.ts';

const HEALTH_PATIENCE = 2 * SECOND;

/** What every route but `POST /` goes through. */
export function createApp(log: Logger, metrics: Metrics, rateLimit: RateLimit, proxies: number): App {
  const app: App = new Hono({ strict: false });
  app.use(async (c, next) => {
    const start = performance.now();
    await next();
    // The pattern, never the address: that may hold a secret, and would make a new series each time.
    const route = `${c.req.method}${routePath(c)}`
      .toLowerCase()
      .replace(/[^\w/-]/g, '')
      .replaceAll('/', '_');
    const milliseconds = performance.now() - start;
    metrics.responses.observe({ route, code: c.res.status }, milliseconds);
    log.debug({ route, code: c.res.status, milliseconds }, 'Answered');
  });
  app.use(cors({ exposeHeaders: ['dwn-response', 'retry-after'], maxAge: 7200 }));
  app.use((c, next) => {
    rateLimit(clientOf(c.env.incoming, proxies));
    return next();
  });
  app.onError((error, c) => {
    if (error instanceof HTTPException) return c.text(error.message, error.status);
    if (!(error instanceof Refused)) {
      log.error({ error }, 'A request failed');
      return c.text(SERVER_FAILED, 500);
    }
    const { status } = error;
    metrics.refusals.inc({ reason: status.refusal.reason });
    if (status.refusal.retryAfterSeconds) c.header('retry-after', String(status.refusal.retryAfterSeconds));
    return c.json({ status }, status.code);
  });
  return app;
}

export function addStatusRoutes({ app, database, info, log }: ServerContext, metrics: Metrics): void {
  async function databaseAnswers(): Promise<boolean> {
    try {
      await sql`select 1 from dwn_tenants limit 1`.execute(database.reader);
      return true;
    } catch (error) {
      log.warn({ error }, 'The database does not answer');
      return false;
    }
  }

  app.get('/', (c) => c.text('This is a DWN server. Add its address in your wallet, as a backup server.'));
  app.get('/info', (c) => c.json(info));
  app.get('/health', async (c) => {
    const ok = (await Promise.race([databaseAnswers(), sleep(HEALTH_PATIENCE)])) === true;
    return c.json({ ok }, ok ? 200 : 503);
  });
  app.get('/metrics', async (c) =>
    c.body(await metrics.registry.metrics(), 200, { 'content-type': metrics.registry.contentType }),
  );
}
