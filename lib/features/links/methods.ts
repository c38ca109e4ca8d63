import * as v from 'valibot';
import { walletMethod } from '../../runtime/methods.ts';
import type { Links } from './links.ts';

export const linkMethods = ({ links }: { links: Links }) => ({
  /** Resolves the dashboard's route that goes on with the link. */
  'link.open': walletMethod(v.object({ link: v.string() }), ({ link }) => links.open(link)),
});
