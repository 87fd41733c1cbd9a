format: 1
title: A three-state oncology appraisal
notes: Every input is made up.
currency: GBP
time: {cycles: 1565, cycle_length: 7 / 365.25}
discount: {costs: 0.035, qalys: 0.035}
parameters:
  treated: 0
  list_price: {value: 52000, label: List price a year}
  rebate: {value: 0.3717, confidential: true, label: Patient access scheme discount}
  pfs_hr: {value: 0.6, range: [0.47, 0.77], distribution: lognormal, label: Hazard ratio for progression}
  utility_progressed: {value: 0.62, distribution: "beta(sd=0.04)", label: Utility after progression}
population: {sexes: [female, male], baseline: {ages: 63, people: 0.5}}
states: {health: [progression_free, progressed, dead]}
dead: [dead]
labels:
  usual: Usual care
  drug: New drug
  progression_free: Progression-free
  progressed: Progressed disease
  dead: Dead
  progression: Progression
  death: Death
  cost.drug: Drug acquisition
  cost.care: Disease management
  pfs: Progression-free survival
  os_usual: Survival with usual care
  os_drug: Survival with the drug
curves:
  pfs: {family: lognormal, meanlog: 2, sdlog: 1.1, unit: months}
  os_usual: {family: loglogistic, shape: 1.6, scale: 15, unit: months}
  os_drug: {family: loglogistic, shape: 1.5, scale: 22, unit: months}
formulas:
  qx: to_probability(exp(-10.6 + 0.096 * floor(age) + 0.4 * male))
  norm: 0.95 - 0.0002 * floor(age) - 0.00003 * floor(age) ^ 2
partition:
  progression: {leaves: progression_free, curve: pfs, hazard_ratio: pfs_hr ^ treated}
  death: {leaves: progressed, curve: "if(treated and year < 5, os_drug, os_usual)", at_least: to_rate(qx)}
severity: {death_probability: qx, utility: norm}
costs:
  drug: {per_year: {progression_free: treated * (year < 2) * list_price * (1 - rebate)}}
  care: {per_year: {progression_free: 3000, progressed: 9000}, per_move: {progression: 2500, death: 6000}}
qalys:
  patient: {per_year: {progression_free: 0.76 * norm / 0.82, progressed: utility_progressed * norm / 0.82}}
scenarios:
  usual: {}
  drug: {treated: 1}
