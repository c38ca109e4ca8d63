import { hasCode } from '../base/errors.ts';
import type { Via } from './wire.ts';

const REPORTS_PER_SECOND = 50;
const LONGEST_INPUT = 20_000;

/** Runs `work`, and tells the wallet's logs if the page itself refuses it. */
export type Logged = <Result>(
  method: string,
  via: Via,
  input: unknown,
  work: () => Promise<Result>,
) => Promise<Result>;

/** `logged` holds the errors that the wallet knows of. */
export function logRefusals(logged: WeakSet<object>, report: (via: Via, json: string) => void): Logged {
  let second = 0;
  let reports = 0;

  return (method, via, input, work) =>
    work().catch((error: unknown) => {
      if (!hasCode(error, 'invalidRequest', 'tooLarge', 'rateLimited') || logged.has(error)) throw error;
      logged.add(error);
      const now = Math.floor(Date.now() / 1000);
      reports = now === second ? reports + 1 : 1;
      second = now;
      if (reports > REPORTS_PER_SECOND) throw error;
      const refusal = { method, code: error.code, message: error.message };
      report(via, withInput(refusal, input) ?? JSON.stringify(refusal));
      throw error;
    });
}

/** Nothing for an input that is too long or no JSON, which may be why it was refused. */
function withInput(refusal: object, input: unknown): string | undefined {
  let members = 0;
  try {
    const json = JSON.stringify(
      { ...refusal, input: typeof input === 'object' ? { ...input, data: undefined } : null },
      (_, value) => {
        // This also keeps it within the limit on depth.
        if (++members > 60) throw new RangeError();
        return value;
      },
    );
    return json.length > LONGEST_INPUT ? undefined : json;
  } catch {
    return undefined;
  }
}
