export function download(name: string, content: Blob | string): void {
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A title as the first part of a file's name. */
export function stemOf(title: string): string {
  return (
    title
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join('-')
      .slice(0, 80) ?? 'epiloom'
  );
}

/** Answers a click on the button of a figure, as the report's own script does. */
export function downloadFigure(event: Event): void {
  const { target } = event;
  if (!(target instanceof HTMLElement) || !target.matches('figure > button')) return;
  // A live figure may lie within a printed section, which listens too.
  event.stopPropagation();
  const svg = target.parentElement?.querySelector('svg');
  if (!svg) return;
  const stem = stemOf(target.dataset.name ?? '');
  if (target.textContent !== 'GIF')
    return download(`${stem}.svg`, new XMLSerializer().serializeToString(svg));
  const href = svg.querySelector('image')?.getAttribute('href');
  Object.assign(document.createElement('a'), { href, download: `${stem}.gif` }).click();
}
