import type { Scenario } from '../../src/index.ts';
import { SMALL } from '../support/scenarios.ts';

/** Most of the time that a small report takes goes on laying out its network and on each day of its curves. */
export const TINY: Scenario = {
  ...SMALL,
  population: { type: 'network', size: 20, graph: { type: 'erdos_renyi', mean_degree: 6 } },
  run: { days: 10, replicates: 4 },
};

export const HOSTILE = `x</title></pre></svg><script>document.title='owned'</script><img src=x class=planted>",'&amp;`;

export const hostile: Scenario = {
  ...TINY,
  title: HOSTILE,
  model: {
    compartments: ['S', 'I', 'R'],
    transitions: {
      [HOSTILE]: { from: 'S', to: 'I', by: 'I', rate: 'beta' },
      recovery: { from: 'I', to: 'R', rate: 'gamma' },
    },
  },
  variants: { plain: {}, [HOSTILE]: { gamma: 0.3 } },
  metrics: { [HOSTILE]: 'peak(I)' },
};
