import { DAY } from './time.ts';

/** Under Conflicts. Most were replaced or deleted on purpose, so they do not stay for good. */
export const DAYS_A_REPLACED_VERSION_STAYS = 90;

/** For another person's server. A refused one can be tried again for as long. */
export const DAYS_A_MESSAGE_WAITS = 30;

/** A copy of someone else's data, counted from when its app last asked for it. */
export const DAYS_A_FOLLOWED_COPY_STAYS = 90;

/** After this long, a user who has no backup server is asked to save a new file. */
export const OLD_FILE_AGE = 7 * DAY;
