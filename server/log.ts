import { type Logger, pino } from 'pino';

/** A driver's error also carries its connection and the values of its row, so only these members are logged. */
function describeError(error: unknown): object {
  const { name, code, message, stack } = Object(error) as NodeJS.ErrnoException;
  return { name, code, message, stack };
}

/** One line of JSON for each entry, on standard error. */
export function createLog(level: string): Logger {
  return pino(
    {
      level,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (name) => ({ level: name }) },
      serializers: { err: describeError, error: describeError },
    },
    process.stderr,
  );
}
