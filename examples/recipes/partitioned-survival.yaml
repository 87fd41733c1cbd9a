format: 1
title: Partitioned survival
notes: Every input is made up.
time: {cycles: 120, cycle_length: 1 / 12}
discount: {costs: 0.035, qalys: 0.035}
states:
  disease: [progression_free, progressed, dead]
dead: [dead]

curves:
  pfs: {family: weibull, shape: 1.2, scale: 1.5}
  os: {family: weibull, shape: 1.2, scale: 48, unit: months}

# Each entry gives the share who have not yet left its state or an earlier one.
partition:
  progression: {leaves: progression_free, curve: pfs}
  death: {leaves: progressed, curve: os}

# An amount on progression would also be paid for those who die before they progress.
costs:
  care: {per_year: {progression_free: 30000, progressed: 12000}, per_move: {death: 5000}}
qalys:
  patient: {per_year: {progression_free: 0.8, progressed: 0.55}}
