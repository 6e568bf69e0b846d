import type { JSX } from 'preact';

const PATHS = {
  open: 'M3 18V6h6l2 2h8v3M3 18l3-7h16l-3 7z',
  download: 'M12 4v11m-5-4 5 5 5-5M5 20h14',
  share: 'M10 14l4-4M11 7l1.5-1.5a4.2 4.2 0 0 1 6 6L17 13M13 17l-1.5 1.5a4.2 4.2 0 0 1-6-6L7 11',
  theme: 'M20 14.5A8.5 8.5 0 0 1 9.5 4 8.5 8.5 0 1 0 20 14.5z',
  close: 'M6 6l12 12M18 6 6 18',
  undo: 'M8 5 4 9l4 4M4 9h10a5 5 0 0 1 0 10h-3',
  redo: 'M16 5l4 4-4 4M20 9H10a5 5 0 0 0 0 10h3',
  add: 'M12 5v14M5 12h14',
  bin: 'M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5',
  pin: 'M9 4h6l-1 6 4 4H6l4-4zM12 14v7',
  play: 'M8 5v14l11-7z',
  pause: 'M9 5v14M15 5v14',
  fold: 'M6 9l6 6 6-6',
  onward: 'M4 12h15m-6-6 6 6-6 6',
};

export function Icon({ name }: { name: keyof typeof PATHS }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
