import type { JSX } from 'preact';
import { useEffect, useLayoutEffect } from 'preact/hooks';
import { Gallery, Ribbon } from './gallery/gallery.tsx';
import { Icon } from './parts/icon.tsx';
import { FilePicker, Intake } from './intake/intake.tsx';
import { onDemand } from './parts/on-demand.tsx';
import { Simulate } from './simulate/simulate.tsx';
import { notice } from './state/notice.ts';
import { usePart } from './state/store.ts';
import { work } from './state/work.ts';

const VIEWS = { gallery: 'Gallery', simulate: 'Simulate', fit: 'Fit data' } as const;
const NOTICE_MILLISECONDS = 12_000;

const Fit = onDemand(async () => (await import('./fit/fit.tsx')).Fit);

export function App(): JSX.Element {
  const view = usePart(work, 'view');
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
              onClick={() => work.set({ view: each })}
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
      {view === 'gallery' ? <Gallery /> : view === 'fit' ? <Fit /> : <Simulate />}
      <Intake />
      <Notice />
    </>
  );
}

function ThemeSwitch(): JSX.Element {
  const theme = usePart(work, 'theme');
  useLayoutEffect(() => void (document.documentElement.dataset.theme = theme ?? 'system'), [theme]);
  const swap = (): void => {
    const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
    const other = (theme ?? system) === 'dark' ? 'light' : 'dark';
    work.set({ theme: other === system ? undefined : other });
  };
  return (
    <button class="quiet" aria-label="Switch between light and dark" title="Light or dark" onClick={swap}>
      <Icon name="theme" />
    </button>
  );
}

function Notice(): JSX.Element {
  const [text, isError] = [usePart(notice, 'text'), usePart(notice, 'isError')];
  const dismiss = (): void => notice.set({ text: '' });
  useEffect(() => {
    const timer = isError ? undefined : setTimeout(dismiss, NOTICE_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [text, isError]);
  return (
    <div role="status" aria-label="Notices">
      {text && (
        <div class={isError ? 'notice error' : 'notice'}>
          <p>{text}</p>
          <button class="quiet" aria-label="Dismiss" onClick={dismiss}>
            <Icon name="close" />
          </button>
        </div>
      )}
    </div>
  );
}
