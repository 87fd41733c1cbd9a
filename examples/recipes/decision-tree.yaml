format: 1
title: A decision tree ahead of a Markov model
notes: Every input is made up.
time: {cycles: 30, counting: start}

# Each chance node is an axis. They are drawn in order, so a later one may depend on an earlier one.
states:
  health: [healthy, diseased, dead]
  test: [negative, positive]
dead: [dead]

parameters:
  prevalence: 0.1
  sensitivity: 0.85
  specificity: 0.9
  tested: 0

population:
  baseline:
    start:
      diseased: prevalence
      positive: tested * if(diseased, sensitivity, 1 - specificity)

cycle:
  - die: {from: alive, to: dead, probability: "if(diseased, if(positive, 0.08, 0.2), 0.03)"}

# The tree's own costs are paid once, on entry.
costs:
  testing: {per_entry: {alive: 50 * tested, positive: 900}}
qalys:
  patient: {per_year: {healthy: 0.9, diseased: 0.7}}

scenarios:
  no-test: {}
  test: {tested: 1}
