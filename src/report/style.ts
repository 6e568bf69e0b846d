export const STYLE = `
body { margin: 0 auto; padding: 2rem 1.25rem; max-width: 1120px; color: #1f2933; background: #fff;
  font: 15px/1.5 system-ui, -apple-system, "Segoe UI", Helvetica, Arial, sans-serif; overflow-wrap: break-word; }
h1 { font-size: 1.9rem; line-height: 1.2; margin: 0 0 .4rem; }
h2 { font-size: 1.3rem; margin: 2.6rem 0 .6rem; padding-bottom: .3rem; border-bottom: 2px solid #1f2933; }
h3 { font-size: 1.05rem; margin: 1.8rem 0 .4rem; }
p { margin: .4rem 0 .8rem; color: #52606d; max-width: 52rem; }
nav { display: flex; flex-wrap: wrap; gap: .1rem 1.1rem; font-size: .9rem; }
a { color: #00629b; }
.scroll { overflow-x: auto; background: linear-gradient(to left, #fff 60%, #fff0) right / 40px 100% no-repeat local,
  linear-gradient(to left, #1f293330, #fff0) right / 14px 100% no-repeat; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; min-width: min(100%, 32rem); }
th, td { padding: .35rem .7rem; text-align: right; vertical-align: top; border-bottom: 1px solid #e4e7eb; }
td { white-space: nowrap; }
thead th, thead td { vertical-align: bottom; border-bottom: 1px solid #7b8794; font-size: .9rem; }
thead th:first-child { text-align: left; padding-left: 0; }
tbody th { text-align: left; padding-left: 0; font-weight: 600; min-width: 8rem; max-width: 18rem; }
small { display: block; color: #616e7c; font-size: .76rem; font-weight: 400; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 440px), 1fr)); gap: 1rem; margin: 1rem 0; }
figure { position: relative; margin: 0; border: 1px solid #e4e7eb; border-radius: 6px; overflow: hidden; break-inside: avoid; }
figure.wide { grid-column: 1 / -1; }
figure > svg { display: block; max-width: 100%; height: auto; margin: 0 auto; }
figure button { position: absolute; top: 8px; right: 8px; padding: 2px 8px; font: inherit; font-size: .75rem; color: #52606d;
  background: #fff; border: 1px solid #cbd2d9; border-radius: 4px; cursor: pointer; }
figure button::before { content: "\\2193  "; }
figure button:hover { background: #f0f4f8; }
#findings h2 { margin-top: 1.2rem; }
.findings { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 440px), 1fr)); gap: 0 1.6rem; align-items: start; }
.findings .words p { color: inherit; font-size: 1.12em; }
.findings .words p:last-child { color: #52606d; font-size: 1em; }
.findings .figures { display: block; margin: .4rem 0; }
dl { display: grid; grid-template-columns: fit-content(35%) 1fr; gap: .2rem 1.2rem; margin: .8rem 0; }
dt { font-weight: 600; }
dd { margin: 0; min-width: 0; }
pre { padding: 1rem; background: #f5f7fa; border-radius: 6px; font-size: .85rem; white-space: pre-wrap; }
.warning { background: #fff7e6; color: inherit; border-left: 4px solid #e69f00; padding: .6rem 1rem; }
summary { cursor: pointer; color: #00629b; }
footer { margin-top: 3rem; color: #616e7c; font-size: .85rem; }
@media screen and (max-width: 600px) { body { padding: 1.25rem .75rem; } h1 { font-size: 1.5rem; }
  table { font-size: .85rem; } thead th { font-size: .8rem; } th, td { padding-inline: .4rem; } tbody th { min-width: 0; }
  figure.wide { overflow-x: auto; } figure.wide > svg { max-width: 820px; } #drawing figure > svg { max-width: 100%; }
  figure button { position: static; margin: 0 0 6px 6px; } pre:not(.warning) { white-space: pre; overflow-x: auto; } }
@page { margin: 15mm 14mm; }
@media print { nav, button, details:not([open]) { display: none; } body { font-size: 11px; padding: 0; }
  h1 { font-size: 20px; } h2 { font-size: 15px; margin-top: 18px; } h3 { font-size: 12px; margin-top: 12px; }
  h2, h3, h2 + p, h3 + p { break-after: avoid; } tr, dl, .findings { break-inside: avoid; }
  .figures, .findings { grid-template-columns: 1fr 1fr; column-gap: 10px; } .figures { row-gap: 10px; margin: 10px 0; }
  .scroll { overflow: visible; background: none; } table { min-width: 60%; } th, td { padding: 2px 5px; }
  td { white-space: normal; } thead th, thead td { font-size: 10px; } small, pre, footer { font-size: 9px; }
  tbody th { min-width: 0; } footer { margin-top: 12px; } }
`;

export const DOWNLOAD_SCRIPT = `
document.addEventListener('click', ({ target }) => {
  if (!target.matches('figure button')) return;
  const svg = target.parentElement.querySelector('svg');
  const link = document.createElement('a');
  link.href = target.textContent === 'GIF'
    ? svg.querySelector('image').getAttribute('href')
    : URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(svg)], { type: 'image/svg+xml' }));
  link.download = target.dataset.name.toLowerCase().replace(/[^\\p{L}\\p{N}]+/gu, '-') + '.' + target.textContent.toLowerCase();
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10000);
});
`;
