import type { ComponentChildren, JSX } from 'preact';
import { countOf } from '../../base/format.ts';
import type { Problem } from '../../base/problem.ts';
import { sentence } from '../state/notice.ts';

function whereOf({ place = {} }: Problem): string {
  return [place.file, place.line && `line ${place.line}`, place.path].filter(Boolean).join(', ');
}

export function ProblemNote({
  problem,
  isPrompt,
  children,
}: {
  problem: Problem;
  isPrompt?: boolean;
  children?: ComponentChildren;
}): JSX.Element {
  const where = whereOf(problem);
  return (
    <div class={isPrompt ? 'callout' : 'callout error'} role="alert">
      <p>
        <strong>{sentence(problem.cause)}</strong> {problem.fix}
        {where && <small>At {where}</small>}
      </p>
      {children}
    </div>
  );
}

export function Warnings({ warnings }: { warnings: readonly Problem[] }): JSX.Element | null {
  if (warnings.length === 0) return null;
  return (
    <details class="callout warning">
      <summary>
        <strong>{countOf(warnings.length, 'warning')}:</strong> {sentence(warnings[0].cause)}
      </summary>
      <ul>
        {warnings.map((warning, i) => (
          <li key={i}>
            {sentence(warning.cause)} {warning.fix} <small>{whereOf(warning)}</small>
          </li>
        ))}
      </ul>
    </details>
  );
}
