# hospital-wave.csv is simulated from this scenario, with r0 2.6, seeds 40, lockdown 0.3, stay 12 and k 60. Recover those:
#   epiloom calibrate hospital-wave.yaml --out posterior
# Then "epiloom run" on posterior/scenario.yaml projects eight weeks under each variant.
title: A simulated wave of beds and deaths, calibrated and projected
parameters:
  r0: { distribution: lognormal, mean: 3, sd: 1 }
  seeds: { distribution: lognormal, mean: 50, sd: 100 }
  lockdown: { distribution: beta, a: 2, b: 3 } # the share of transmission that it leaves
  stay: { distribution: lognormal, mean: 10, sd: 4 }
  k: { distribution: lognormal, mean: 50, sd: 100 }
  severe: { per_group: { young: 0.005, old: 0.12 } }
  fatal: { per_group: { young: 0.05, old: 0.3 } }
model:
  compartments: [S, E, I, H, R, D]
  dead: [D]
  transitions:
    infection: { from: S, to: E, by: I, r0: r0 }
    onset: { from: E, to: I, rate: 1/3 }
    progress: { from: I, to: { H: severe, R: 1 - severe }, rate: 1/4 }
    discharge: { from: H, to: R, rate: (1 - fatal) / stay }
    death: { from: H, to: D, rate: fatal / stay }
population: { type: groups, sizes: { young: 1600000, old: 400000 }, contacts: [[10, 1], [4, 3]] }
initial: { E: seeds }
interventions:
  lockdown: { type: scale, transition: infection, factor: lockdown, start: 2031-02-10 }
run: { start: 2031-01-01, days: 126 }
calibrate:
  data: hospital-wave.csv
  observe:
    beds: { value: H, distribution: negative_binomial, k: k }
    new_deaths: { value: death, delay: { distribution: gamma, mean: 3, sd: 2 }, distribution: poisson }
variants:
  stay_home: {}
  ease: { interventions.easing: { type: scale, transition: infection, factor: 1.5, start: 2031-03-12 } }
  reopen: { interventions.lockdown.end: 2031-03-12 }
  week_earlier: { interventions.lockdown.start: 2031-02-03 }
metrics: { deaths: final(D), most_beds: peak(H) }
