import { DAY } from '../../../base/time.ts';

/** After this long, a user who has no backup server is asked to save a new file. */
export const OLD_FILE_AGE = 7 * DAY;
