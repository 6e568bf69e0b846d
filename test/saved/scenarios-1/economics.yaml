parameters: { r0: { distribution: uniform, min: 1.5, max: 2.5 }, gamma: 0.2, doses: 0 }
model: sir
population: { type: mixed, size: 1000 }
initial: { I: 5, R: doses }
run: { days: 20, replicates: 4 }
variants: { none: {}, vaccine: { doses: 100 } }
metrics:
  ill: { value: integral(I), label: Days of illness, unit: days, better: lower }
  cost: 'discounted(10 * doses + ill, 0.03)'
  spared: { value: final(S), better: higher }
labels: { I: Infectious, gamma: { label: Recovery rate, unit: per day } }
economics: { cost: cost, loss: ill, threshold: 50 }
optimize: { vary: { doses: [0, 500] }, minimize: cost, quantile: 0.9 }
