import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';

export type Metrics = ReturnType<typeof createMetrics>;

/** No label takes a value that a client chose, so the page cannot grow. The first two are the published server's. */
export function createMetrics() {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 100 });
  return {
    registry,
    requests: new Counter({
      name: 'dwn_requests_total',
      help: 'JSON-RPC requests',
      labelNames: ['method', 'status', 'error'],
      registers,
    }),
    responses: new Histogram({
      name: 'http_response',
      help: 'Milliseconds until an HTTP response has ended',
      buckets: [1, 2.5, 5, 10, 25, 100, 250, 1000, 10_000],
      labelNames: ['route', 'code'],
      registers,
    }),
    refusals: new Counter({
      name: 'dwn_refusals_total',
      help: 'Requests refused for a limit or for access',
      labelNames: ['reason'],
      registers,
    }),
    commits: new Histogram({
      name: 'dwn_commit_messages',
      help: 'Messages that shared one transaction',
      buckets: [1, 4, 16, 64],
      registers,
    }),
    sockets: new Gauge({ name: 'dwn_sockets', help: 'Open WebSockets', registers }),
  };
}
