import type { JSX } from 'preact';
import { useEffect, useLayoutEffect } from 'preact/hooks';
import { Ribbon } from './gallery/ribbon.tsx';
import { undoByKeys } from './parts/history.tsx';
import { Icon } from './parts/icon.tsx';
import { FilePicker, Intake } from './intake/intake.tsx';
import { onDemand } from './parts/on-demand.tsx';
import { Simulate } from './simulate/simulate.tsx';
import { notice } from './state/notice.ts';
import { prefer, preferences } from './state/library.ts';
import { usePart } from './state/store.ts';
import { session, show, work } from './state/work.ts';

const VIEWS = { gallery: 'Gallery', simulate: 'Simulate', fit: 'Fit data' } as const;
const NOTICE_MILLISECONDS = 12_000;

const Gallery = onDemand(async () => (await import('./gallery/gallery.tsx')).Gallery);
const Fit = onDemand(async () => (await import('./fit/fit.tsx')).Fit);

export function App(): JSX.Element {
  const { page } = usePart(work, 'view');
  const view = usePart(session, 'isInGallery') ? 'gallery' : page;
  const openings = usePart(session, 'openings');
  useEffect(() => {
    if (view !== 'gallery') addEventListener('keydown', undoByKeys);
    return () => removeEventListener('keydown', undoByKeys);
  }, [view]);
  useEffect(() => scrollTo(0, 0), [view]);
  return (
    <>
      <header class="bar">
        <span class="brand">
          <img src="icon.svg" alt="" width="28" height="28" />
          <span>Epiloom</span>
        </span>
        <nav aria-label="Views">
          {(Object.keys(VIEWS) as (keyof typeof VIEWS)[]).map((each) => (
            <button
              key={each}
              aria-current={each === view ? 'page' : undefined}
              onClick={() => (each === 'gallery' ? session.set({ isInGallery: true }) : show({ page: each }))}
            >
              {VIEWS[each]}
            </button>
          ))}
        </nav>
        <FilePicker class="quiet" label="Open a file">
          <Icon name="open" /> <span class="wide-only">Open</span>
        </FilePicker>
        <ThemeSwitch />
      </header>
      {view !== 'gallery' && <Ribbon />}
      {view === 'gallery' ? (
        <Gallery />
      ) : view === 'fit' ? (
        <Fit key={openings} />
      ) : (
        <Simulate key={openings} />
      )}
      <Intake />
      <div class="notices" role="status" aria-label="Notices">
        <Notice kind="lasting" />
        <Notice kind="passing" />
      </div>
    </>
  );
}

function ThemeSwitch(): JSX.Element {
  const theme = usePart(preferences, 'theme');
  useLayoutEffect(() => void (document.documentElement.dataset.theme = theme ?? 'system'), [theme]);
  const swap = (): void => {
    const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
    const other = (theme ?? system) === 'dark' ? 'light' : 'dark';
    prefer({ theme: other === system ? undefined : other });
  };
  return (
    <button class="quiet" aria-label="Switch between light and dark" title="Light or dark" onClick={swap}>
      <Icon name="theme" />
    </button>
  );
}

function Notice({ kind }: { kind: 'passing' | 'lasting' }): JSX.Element | null {
  const shown = usePart(notice, kind);
  const dismiss = (): void => notice.set({ [kind]: undefined });
  useEffect(() => {
    const stays = !shown || shown.isError || shown.action;
    const timer = stays ? undefined : setTimeout(dismiss, NOTICE_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [shown]);
  if (!shown) return null;
  const { text, isError, action } = shown;
  return (
    <div class={isError ? 'notice error' : 'notice'}>
      <p>
        {text}{' '}
        {action && (
          <button class="link" onClick={action.act}>
            {action.label}
          </button>
        )}
      </p>
      <button class="quiet" aria-label="Dismiss" onClick={dismiss}>
        <Icon name="close" />
      </button>
    </div>
  );
}
