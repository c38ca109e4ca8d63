import { explain, WalletError } from '../../../base/errors.ts';
import { checkDataSize, checkDepth, checkRequestSize, checkWaitingCalls } from '../../../provider/limits.ts';
import type { PageCall } from '../../../provider/wire.ts';
import { lookUp, type SiteMethods } from '../../methods.ts';
import type { Tasks } from '../../tasks.ts';
import { type AdmissionServices, runSiteMethod } from './admission.ts';
import type { CallReport, DwnCall } from './call.ts';

/** What the dispatcher uses of the features. */
export interface SiteAccess extends AdmissionServices {
  tasks: Pick<Tasks, 'report'>;
  connections: AdmissionServices['connections'] & { report(call: CallReport): void };
}

export type Dispatch = (request: PageCall, call: DwnCall) => Promise<unknown>;

function parseInput(json: string): unknown {
  checkRequestSize(json);
  let input: unknown;
  try {
    input = JSON.parse(json);
  } catch {
    throw new WalletError('invalidRequest', 'The request is not JSON.');
  }
  checkDepth(input);
  return input;
}

/** Holds every call to the limits, runs its method, and reports what came of it. */
export function createDispatcher(methods: SiteMethods, services: SiteAccess): Dispatch {
  const { connections, tasks } = services;
  const waitingByOrigin = new Map<string, number>();

  function countWaiting(origin: string, change: number): void {
    const waiting = (waitingByOrigin.get(origin) ?? 0) + change;
    if (waiting > 0) waitingByOrigin.set(origin, waiting);
    else waitingByOrigin.delete(origin);
  }

  async function run({ method: name, input, data }: PageCall, call: DwnCall): Promise<unknown> {
    checkWaitingCalls(waitingByOrigin.get(call.origin) ?? 0);
    checkDataSize(data?.size ?? 0);
    const method = lookUp(methods, name);
    const parsed = parseInput(input);
    countWaiting(call.origin, 1);
    try {
      return await runSiteMethod(services, method, parsed, call);
    } finally {
      countWaiting(call.origin, -1);
    }
  }

  return async (request, call) => {
    const started = performance.now();
    // Any other name is the site's own text, which belongs in no log.
    const method = Object.hasOwn(methods, request.method) ? request.method : 'unknown';
    let isReported = false;
    const report = (reason?: string): void => {
      if (isReported) return;
      isReported = true;
      connections.report({
        origin: call.origin,
        method,
        via: request.via,
        allowed: reason === undefined,
        reason,
        milliseconds: performance.now() - started,
      });
    };
    // A subscription was allowed as soon as it has answered once.
    const push: DwnCall['push'] = (item, position) => {
      report();
      call.push(item, position);
    };
    try {
      const result = await run(request, { ...call, push });
      report();
      return result;
    } catch (error) {
      tasks.report(method, error);
      report(explain(error));
      throw error;
    }
  };
}
