import * as v from 'valibot';
import { ERROR_TYPE, MOST_CAUSES, MOST_FRAMES } from '../../base/error-trace.ts';
import { walletMethod } from '../../runtime/methods.ts';
import type { ProblemLog } from '../../runtime/problem-log.ts';

/** None of these needs the keys or the database. */
const ALWAYS = { whileLocked: true, whileStopped: true };

const PageProblem = v.object({
  task: v.picklist(['draw a page', 'uncaught in a page', 'act in a page']),
  types: v.pipe(v.array(v.pipe(v.string(), v.regex(ERROR_TYPE))), v.maxLength(MOST_CAUSES)),
  frames: v.pipe(v.array(v.pipe(v.string(), v.regex(/^[\w.-]+:\d+:\d+$/))), v.maxLength(MOST_FRAMES)),
});

export const problemMethods = ({ problems }: { problems: ProblemLog }) => ({
  'problem.list': walletMethod(v.undefined(), problems.list, ALWAYS),
  'problem.clear': walletMethod(v.undefined(), problems.clear, ALWAYS),
  'problem.add': walletMethod(PageProblem, ({ task, ...trace }) => problems.addTrace(task, trace), ALWAYS),
});
