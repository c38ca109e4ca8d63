import { createSetting, type Setting, type SettingsTables } from '../../runtime/database/settings.ts';

/** The origins that may raise no prompt, and so can never connect. */
export function blockedOrigins(db: SettingsTables): Setting<string[]> {
  return createSetting<string[]>(db, 'apps.blocked', []);
}
