import { defineFeature, noMethods, nothingToRelease, nothingToStop } from '../../runtime/feature.ts';
import { promptMethods } from './methods.ts';
import { createPrompts, type PromptDependencies } from './prompts.ts';
import { promptSettings } from './tables.ts';

/** The windows in which the user answers a site. */
export const prompts = defineFeature({
  tables: {},
  settings: promptSettings,
  migrations: [],
  start: (needs: PromptDependencies) => ({ prompts: createPrompts(needs) }),
  stop: nothingToStop,
  releaseIdentity: nothingToRelease,
  methods: promptMethods,
  siteMethods: noMethods,
});
