import { createFollowing, type FollowingDependencies } from './following/following.ts';
import { createOutbox, type OutboxDependencies } from './outbox/outbox.ts';
import { createPeople, type PeopleDependencies } from './people.ts';
import { createVisibility, type VisibilityDependencies } from './visibility.ts';

export type SharingDependencies = OutboxDependencies &
  FollowingDependencies &
  PeopleDependencies &
  VisibilityDependencies;

export function createSharing(needs: SharingDependencies) {
  const outbox = createOutbox(needs);
  const following = createFollowing(needs);
  needs.siteDwn.share({
    afterSend: outbox.notePlainSend,
    keptCopy: following.keptCopy,
    keptAuthor: following.keptAuthor,
  });
  return { outbox, following, people: createPeople(needs), visibility: createVisibility(needs) };
}

export type Sharing = ReturnType<typeof createSharing>;
