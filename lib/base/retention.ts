/** Under Conflicts. Most were replaced or deleted on purpose, so they do not stay for good. */
export const DAYS_A_REPLACED_VERSION_STAYS = 90;
