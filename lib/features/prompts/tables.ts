import { defineSetting, type SettingsOf } from '../../runtime/database/settings.ts';

export const promptSettings = {
  /** The origins that may raise no prompt, and so can never connect. */
  'apps.blocked': defineSetting<string[]>({ fallback: [], inBackup: true, belongsTo: 'noIdentity' }),
};

export type PromptSettings = SettingsOf<typeof promptSettings>;
