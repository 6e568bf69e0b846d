/** What the page calls the options of each analysis, by their keys. */
export const SENSITIVITY_LABELS = { replicates: 'Base samples' };

export const CALIBRATION_LABELS = {
  method: 'Method',
  cases: 'The data belong to',
  draws: 'Draws',
  chains: 'Chains',
  particles: 'Particles',
};
