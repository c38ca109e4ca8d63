import type { Web5Error, Web5ErrorCode } from '../../lib/provider/types.ts';

export const failure = (code: Web5ErrorCode, message: string): Web5Error =>
  Object.assign(new Error(message), { code });

export const hasCode = (error: unknown, code: Web5ErrorCode): boolean =>
  (error as Partial<Web5Error> | undefined)?.code === code;

export const notOffered = (name: string, advice: string): Web5Error =>
  failure('forbidden', `${name} is not offered with a wallet. ${advice}`);

/** Adds members that throw when they are read. They are not enumerable, so a framework passes over them. */
export function refusing<Target extends object>(
  target: Target,
  path: string,
  adviceFor: Record<string, string>,
): Target {
  for (const [name, advice] of Object.entries(adviceFor)) {
    Object.defineProperty(target, name, {
      get() {
        throw notOffered(`${path}.${name}`, advice);
      },
    });
  }
  return target;
}
