import * as v from 'valibot';
import { DIALECTS, type Dialect, MESSAGE_SCHEMAS } from './schemas.ts';

/**
 * The dialect that these messages are written in, if any of them fits only one. The way they are
 * listed does not tell: @tbdex/http-server 2.x lists final messages as the legacy server lists its own.
 */
export function dialectOfMessages(messages: readonly unknown[]): Dialect | undefined {
  for (const message of messages) {
    const fitting = DIALECTS.filter((dialect) =>
      Object.values<v.GenericSchema>(MESSAGE_SCHEMAS[dialect]).some((schema) => v.is(schema, message)),
    );
    if (fitting.length === 1) return fitting[0];
  }
  return undefined;
}
