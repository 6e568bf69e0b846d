version: 1
parameters: { r0: 2, gamma: 0.25 }
model: sir
population: { type: mixed, size: 1000 }
initial: { I: 5 }
run: { days: 10 }
calibrate:
  data: { rows: [{ day: 1, ill: 6 }, { day: 2, ill: null }, { day: 3, ill: 11 }, { day: 4, ill: 12 }] }
  observe:
    ill: { value: I, distribution: poisson }
    cases:
      value: infection
      distribution: poisson
      counts: new
      data: [{ day: 1, cases: 3 }, { day: 2, cases: 4 }, { day: 3, cases: 4 }]
    recovered:
      value: R
      distribution: poisson
      data: { rows: [{ day: 1, recovered: 1 }, { day: 2, recovered: 3 }, { day: 3, recovered: 5 }] }
