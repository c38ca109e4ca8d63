// Stands for the engine's Time, without the Temporal polyfill.
import { DwnError, DwnErrorCode } from '@tbd54566975/dwn-sdk-js';
import { SECOND, sleep } from '../../../base/time.ts';

type DateParts = Partial<
  Record<'year' | 'month' | 'day' | 'hour' | 'minute' | 'second' | 'millisecond' | 'microsecond', number>
>;

// The only form that the engine's schemas let through.
const TIMESTAMP = /^\d{4}-(\d\d)-(\d\d)T([01]\d|2[0-3]):[0-5]\d:([0-5]\d|60)\.\d{6}Z$/;

const format = (milliseconds: number, microseconds: number | string): string =>
  `${new Date(milliseconds).toISOString().slice(0, -1)}${String(microseconds).padStart(3, '0')}Z`;

let lastMicroseconds = 0;

/** Counts up within a millisecond, so that equal writes get different ids and edits keep their order. */
function getCurrentTimestamp(): string {
  const now = Date.now() * 1000;
  const clockStandsStill = now <= lastMicroseconds && lastMicroseconds - now < 1_000_000;
  lastMicroseconds = clockStandsStill ? lastMicroseconds + 1 : now;
  return format(Math.floor(lastMicroseconds / 1000), lastMicroseconds % 1000);
}

export const Time = {
  sleep: (milliseconds: number): Promise<void> => sleep(milliseconds),
  minimalSleep: (): Promise<void> => sleep(2),
  getCurrentTimestamp,

  createTimestamp({ year = Number.NaN, month = 1, day = 1, microsecond = 0, ...time }: DateParts): string {
    const date = new Date(0);
    date.setUTCFullYear(year, month, 0);
    date.setUTCDate(Math.min(day, date.getUTCDate()));
    date.setUTCHours(time.hour ?? 0, time.minute ?? 0, time.second ?? 0, time.millisecond ?? 0);
    return format(date.getTime(), microsecond);
  },

  createOffsetTimestamp({ seconds }: { seconds: number }, timestamp = getCurrentTimestamp()): string {
    const microseconds = /\.\d{3}(\d{1,3})/.exec(timestamp)?.[1] ?? '';
    return format(Date.parse(timestamp) + seconds * SECOND, microseconds.padEnd(3, '0'));
  },

  validateTimestamp(timestamp: string): void {
    const day = TIMESTAMP.exec(timestamp)?.[2];
    // Date rolls 30 February over into March.
    if (day === undefined || new Date(timestamp.slice(0, 10)).getUTCDate() !== Number(day)) {
      throw new DwnError(DwnErrorCode.TimestampInvalid, `Invalid timestamp: ${timestamp}`);
    }
  },
};
