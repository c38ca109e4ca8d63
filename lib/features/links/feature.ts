import { defineFeature, noMethods, nothingToRelease, nothingToStop } from '../../runtime/feature.ts';
import { createLinks, type LinkDependencies } from './links.ts';
import { linkMethods } from './methods.ts';

/** Hands each link that is meant for a wallet to the feature that knows its kind. */
export const links = defineFeature({
  tables: {},
  settings: {},
  migrations: [],
  start: (needs: LinkDependencies) => ({ links: createLinks(needs) }),
  stop: nothingToStop,
  releaseIdentity: nothingToRelease,
  methods: linkMethods,
  siteMethods: noMethods,
});
