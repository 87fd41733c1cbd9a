format: 1
extends: [pfs.yaml, os.yaml]
title: A new drug against usual care
currency: GBP
time: {cycles: 240, cycle_length: 1 / 12}
discount: {costs: 0.035, qalys: 0.035}
parameters:
  treated: 0
  drug_price: 18000
states: {health: [progression_free, progressed, dead]}
dead: [dead]
partition:
  progression: {leaves: progression_free, curve: "if(treated, pfs_drug, pfs_usual)"}
  death: {leaves: progressed, curve: "if(treated, os_drug, os_usual)"}
costs:
  drug: {per_year: {progression_free: treated * drug_price}}
  care: {per_year: {progression_free: 3000, progressed: 9000}}
qalys:
  patient: {per_year: {progression_free: 0.78, progressed: 0.6}}
scenarios:
  usual: {}
  drug: {treated: 1}
