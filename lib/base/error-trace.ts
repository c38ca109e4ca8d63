// An error's message may quote whatever was being read, such as a key, a record or an account number.
// So a log keeps only its type and its place in the code.
import { nameOf } from './errors.ts';

export const MOST_FRAMES = 8;
export const MOST_CAUSES = 4;
export const ERROR_TYPE = /^\w{1,40}$/;
/** The end of a stack frame in Chromium or Firefox: a script, a line and a column. */
const FRAME = /^(?:\s+at .*|[^\s@]*@\S*)\/([\w.-]+\.[cm]?[jt]sx?:\d+:\d+)\)?$/;

export interface Trace {
  /** The error's type, followed by those of its causes. */
  types: string[];
  frames: string[];
}

function typesOf(error: unknown, left = MOST_CAUSES): string[] {
  if (error === undefined || left === 0) return [];
  const cause = error instanceof Error ? (error.cause ?? Reflect.get(error, 'inner')) : undefined;
  const name = nameOf(error);
  return [ERROR_TYPE.test(name) ? name : 'Error', ...typesOf(cause, left - 1)];
}

function framesOf(error: unknown): string[] {
  if (!(error instanceof Error)) return [];
  const { stack = '', message } = error;
  // Chromium starts a stack with the message, whose lines could pass for frames. If the message was
  // changed since, nothing tells where it ends.
  if (/^[\w ]*: /.test(stack) && !stack.includes(`: ${message}\n`)) return [];
  const lines = stack.replace(`: ${message}\n`, '\n').split('\n');
  return lines.flatMap((line) => FRAME.exec(line)?.[1] ?? []).slice(0, MOST_FRAMES);
}

export const traceOf = (error: unknown): Trace => ({ types: typesOf(error), frames: framesOf(error) });
