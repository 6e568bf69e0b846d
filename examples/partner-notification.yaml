title: Screening and partner notification for a sexually transmitted infection
model:
  compartments: [S, I]
  transitions:
    infection: { from: S, to: I, by: I, rate: 0.012 }
    clearance: { from: I, to: S, rate: 1/365 }
population:
  type: network
  size: 5000
  graph:
    type: layers
    layers:
      steady: { type: partnerships, mean_degree: 0.6, max_degree: 1, duration: 400 }
      casual: { type: partnerships, mean_degree: 0.08, max_degree: 2, duration: 10 }
initial: { I: 8% }
interventions:
  screening: { type: test, who: [S, I], rate: 0.3 / 365, sensitivity: 0.95, specificity: 0.995, delay: 5 }
  treatment: { type: move, following: screening, from: I, to: S }
run: { days: 1825, replicates: 40 }
variants:
  screening_only: {}
  current_partners:
    interventions.partners: { type: move, contacts_of: screening, from: I, to: S, probability: 0.6 }
  six_months_back:
    interventions.partners:
      { type: move, contacts_of: screening, look_back: 180, from: I, to: S, probability: 0.6 }
metrics:
  prevalence: final(I / N)
  infections: total(infection)
