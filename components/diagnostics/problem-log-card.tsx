import { CircleCheck } from 'lucide-react';
import { browser } from 'wxt/browser';
import { formatCount, formatDateTime } from '../../lib/base/format.ts';
import type { Problem } from '../../lib/runtime/problem-log.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { EmptyState, ErrorNotice, Loaded } from '../ui/feedback.tsx';
import { saveFile } from '../ui/files.ts';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, Details, List } from '../ui/layout.tsx';

function exportLog(problems: Problem[]): void {
  const report = {
    wallet: browser.runtime.getManifest().version,
    browser: navigator.userAgent,
    problems: problems.map((problem) => ({ ...problem, lastAt: new Date(problem.lastAt) })),
  };
  const today = new Date().toISOString().slice(0, 10);
  saveFile(`bearer-wallet-problems-${today}.json`, [JSON.stringify(report, null, 2)]);
}

function ProblemRow({ task, types, frames, count, lastAt }: Problem) {
  return (
    <li className="flex flex-col gap-1 py-3 text-sm">
      <p className="font-medium">
        {types[0] ?? 'Error'}: {task}
      </p>
      <p className="text-muted">
        {formatCount(count, 'time')}, last on {formatDateTime(lastAt)}
      </p>
      <Details>
        <pre className="whitespace-pre-wrap break-all font-mono text-xs">
          {[types.join(', caused by '), ...frames].join('\n')}
        </pre>
      </Details>
    </li>
  );
}

export function ProblemLog() {
  const log = useWalletQuery('problem.list');
  const clear = useWalletAction('problem.clear');
  return (
    <Loaded query={log}>
      {(problems) =>
        problems.length === 0 ? (
          <EmptyState icon={CircleCheck} title="No problems logged">
            If the wallet meets an unexpected error, you can export it from here for a bug report.
          </EmptyState>
        ) : (
          <>
            <ButtonRow>
              <Button onClick={() => exportLog(problems)}>Export the log</Button>
              <Button busy={clear.isPending} onClick={() => clear.mutate(undefined)}>
                Clear the log
              </Button>
            </ButtonRow>
            <ErrorNotice error={clear.error} />
            <List label="Problems">
              {problems.map((problem) => (
                <ProblemRow key={[problem.task, problem.types, problem.frames].join()} {...problem} />
              ))}
            </List>
          </>
        )
      }
    </Loaded>
  );
}

export const PROBLEM_LOG_HEADING = {
  title: 'Problem log',
  description:
    'Unexpected errors, for bug reports. It holds no keys, records or payment details, and stays on this device.',
};

export function ProblemLogCard() {
  return (
    <Card {...PROBLEM_LOG_HEADING}>
      <ProblemLog />
    </Card>
  );
}
