import { ButtonLink } from '../ui/button.tsx';
import { GateFrame } from '../vault/gate-frame.tsx';
import { PROBLEM_LOG_HEADING, ProblemLog } from './problem-log-card.tsx';

/** The log on a screen of its own, for a wallet that is locked or cannot start. */
export function ProblemLogScreen() {
  return (
    <GateFrame {...PROBLEM_LOG_HEADING}>
      <ProblemLog />
      <ButtonLink href="/">Back to the wallet</ButtonLink>
    </GateFrame>
  );
}
