import './no-eval.ts';
import { render } from 'preact';
import { App } from './app.tsx';
import { followWork } from './state/run.ts';
import { start } from './state/start.ts';
import './styles/base.css';
import './styles/layout.css';
import './styles/controls.css';
import './styles/charts.css';
import './styles/results.css';

await start();
followWork();
render(<App />, document.getElementById('app') as HTMLElement);
