import type { Subscribe } from '../../../base/emitter.ts';
import { validate } from '../../../base/validate.ts';
import type { SiteMethod } from '../../methods.ts';
import type { DwnCall, SiteCall } from './call.ts';

/** The services that can tell whether a method has what it needs. */
export interface AdmissionServices {
  connections: { require(origin: string): Promise<unknown> };
  prompts: { ensureUnlocked(call: SiteCall): Promise<void> };
  vault: { isUnlocked(): Promise<boolean>; onLockChange: Subscribe<unknown> };
}

function waitForUnlock(vault: AdmissionServices['vault'], signal: AbortSignal): Promise<void> {
  const done = new AbortController();
  return new Promise<void>((resolve, reject) => {
    signal.throwIfAborted();
    signal.addEventListener('abort', () => reject(signal.reason), { signal: done.signal });
    const check = (): void => {
      vault.isUnlocked().then((unlocked) => unlocked && resolve(), reject);
    };
    done.signal.addEventListener('abort', vault.onLockChange(check));
    check();
  }).finally(() => done.abort());
}

/** Checks a call's input, sees that the method has what it says it needs, and runs it. */
export async function runSiteMethod(
  { connections, prompts, vault }: AdmissionServices,
  method: SiteMethod,
  given: unknown,
  call: DwnCall,
): Promise<unknown> {
  const input = validate(method.input, given, 'The request');
  // The connection comes first: a stranger must not learn whether the wallet is locked.
  if (method.needs !== 'nothing') await connections.require(call.origin);
  if (method.needs === 'unlock') {
    await method.checkBeforeUnlock?.(input, call);
    // A subscription that comes back by itself is no reason to ask for the password.
    const isResumed = call.position !== undefined;
    await (isResumed ? waitForUnlock(vault, call.signal) : prompts.ensureUnlocked(call));
  }
  return method.handle(input, call);
}
