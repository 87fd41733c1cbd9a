format: 1
title: Partitioned survival
notes: Every input is made up.
time: {cycles: 120, cycle_length: 1 / 12}
discount: {costs: 0.035, qalys: 0.035}
states:
  disease: [progression_free, progressed, dead]
dead: [dead]

parameters:
  os_scale: 4
  pfs_scale: 1.5
  shape: 1.2

# The share of each curve that is kept through a cycle.
formulas:
  t0: (cycle - 1) * cycle_length
  t1: cycle * cycle_length
  os_kept: exp((t0 / os_scale) ^ shape - (t1 / os_scale) ^ shape)
  pfs_kept: exp((t0 / pfs_scale) ^ shape - (t1 / pfs_scale) ^ shape)

# Everyone dies by the OS curve, and enough of the rest progress to follow the PFS curve.
# This needs the hazard of PFS to be at least that of OS; where it is not, the run stops and names the cycle.
cycle:
  - die: {from: alive, to: dead, probability: 1 - os_kept}
  - progress: {from: progression_free, to: progressed, probability: 1 - pfs_kept / os_kept}

costs:
  care: {per_year: {progression_free: 30000, progressed: 12000}, per_move: {die: 5000}}
qalys:
  patient: {per_year: {progression_free: 0.8, progressed: 0.55}}
