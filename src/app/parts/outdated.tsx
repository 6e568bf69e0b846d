import type { ComponentChildren, JSX } from 'preact';
import { useLongWait } from './debounce.ts';

/** Results, dimmed and labelled while they are for earlier inputs. `isLasting` says that no new ones are on their way. */
export function Outdated(props: {
  isStale: boolean;
  isLasting?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  const { isStale, isLasting, children } = props;
  const isMarked = useLongWait(isStale) || (isStale && isLasting);
  return (
    <div class={isMarked ? 'results outdated' : 'results'} data-stale={isStale || undefined}>
      {isMarked && (
        <p class="outdated-label">
          <span>From before your last change</span>
        </p>
      )}
      {children}
    </div>
  );
}
