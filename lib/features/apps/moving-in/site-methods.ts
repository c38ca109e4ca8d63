import * as v from 'valibot';
import { siteMethod } from '../../../runtime/methods.ts';
import { displayNameSchema, MOST_REQUESTS } from '../permissions/connect-request.ts';
import { addMessage, addRequest } from './add.ts';
import type { MovingInServices } from './moves.ts';
import { startMove } from './start.ts';

const startRequest = v.object({
  displayName: displayNameSchema,
  recordCount: v.pipe(v.number(), v.safeInteger(), v.minValue(0)),
  protocols: v.pipe(v.array(v.looseObject({ protocol: v.string() })), v.maxLength(MOST_REQUESTS)),
  schemas: v.pipe(v.array(v.pipe(v.string(), v.nonEmpty(), v.maxLength(2000))), v.maxLength(MOST_REQUESTS)),
});

export const movingInMethods = (services: MovingInServices) => ({
  'moveIn.start': siteMethod('nothing', startRequest, (request, call) => startMove(services, request, call)),
  'moveIn.add': siteMethod('unlock', addRequest, (request, call) => addMessage(services, request, call)),
});
