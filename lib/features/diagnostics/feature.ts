import { defineFeature, noMethods, nothingToRelease, nothingToStop } from '../../runtime/feature.ts';
import type { ProblemLog } from '../../runtime/problem-log.ts';
import { problemMethods } from './methods.ts';

/** Gives the wallet's pages the problem log. The log itself is the runtime's, since it outlives every stop. */
export const diagnostics = defineFeature({
  tables: {},
  settings: {},
  migrations: [],
  start: (_needs: { problems: ProblemLog }) => ({}),
  stop: nothingToStop,
  releaseIdentity: nothingToRelease,
  methods: problemMethods,
  siteMethods: noMethods,
});
