import { WalletError } from '../../../base/errors.ts';
import { checkDataSize } from '../../../base/record-size.ts';
import { validate } from '../../../base/validate.ts';
import { checkDepth, checkRequestSize, checkWaitingCalls } from '../../../provider/limits.ts';
import { type PageCall, REFUSED_IN_PAGE } from '../../../provider/wire.ts';
import { lookUp, type SiteMethods, type SiteNeed } from '../../methods.ts';
import type { Tasks } from '../../tasks.ts';
import { type AdmissionServices, runSiteMethod } from './admission.ts';
import type { CallReport, DwnCall, Ruling } from './call.ts';
import { describeInput } from './describe-input.ts';
import { pageRefusal, type Verdict, verdictOfPage, verdictOnError, verdictOnResult } from './outcomes.ts';

/** What the dispatcher uses of the features. */
export interface SiteAccess extends AdmissionServices {
  tasks: Pick<Tasks, 'report'>;
  connections: AdmissionServices['connections'] & { report(call: CallReport): void };
}

export type Dispatch = (request: PageCall, call: DwnCall) => Promise<unknown>;

const RULES: Record<SiteNeed, string> = {
  nothing: 'Any site may ask this.',
  connection: 'The site is connected.',
  unlock: 'The site is connected.',
};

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

  async function run(method: SiteMethods[string], input: unknown, call: DwnCall): Promise<unknown> {
    checkWaitingCalls(waitingByOrigin.get(call.origin) ?? 0);
    countWaiting(call.origin, 1);
    try {
      return await runSiteMethod(services, method, input, call);
    } finally {
      countWaiting(call.origin, -1);
    }
  }

  // Any other name is the site's own text, which belongs in no log.
  const loggedName = (name: string): string => (Object.hasOwn(methods, name) ? name : 'unknown');

  function reportPageRefusal({ input, via }: PageCall, { origin }: DwnCall): void {
    const refusal = validate(pageRefusal, parseInput(input), 'The request');
    connections.report({
      ...verdictOfPage(refusal),
      origin,
      method: loggedName(refusal.method),
      via,
      describeInput: () => describeInput(refusal.input),
      milliseconds: 0,
    });
  }

  return async (request, call) => {
    if (request.method === REFUSED_IN_PAGE) return reportPageRefusal(request, call);
    const started = performance.now();
    const name = loggedName(request.method);
    let input: unknown;
    let isReported = false;
    const report = (verdict: Verdict): void => {
      if (isReported) return;
      isReported = true;
      connections.report({
        ...verdict,
        origin: call.origin,
        method: name,
        via: request.via,
        describeInput: () => describeInput(input, request.data?.size),
        milliseconds: performance.now() - started,
      });
    };
    try {
      const method = lookUp(methods, request.method);
      input = parseInput(request.input);
      checkDataSize(request.data?.size ?? 0);
      let ruling: Ruling = { rule: RULES[method.needs] };
      const result = await run(method, input, {
        ...call,
        noteRuling(decided) {
          ruling = decided;
        },
        // A subscription has its outcome as soon as it has answered once.
        push(item, position) {
          if ('opened' in item) report(verdictOnResult(item.opened, ruling));
          call.push(item, position);
        },
      });
      report(verdictOnResult(result, ruling));
      return result;
    } catch (error) {
      tasks.report(name, error);
      report(verdictOnError(error));
      throw error;
    }
  };
}
