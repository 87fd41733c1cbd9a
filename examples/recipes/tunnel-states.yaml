format: 1
title: Tunnel states
notes: Every input is made up.
time: {cycles: 20}
states:
  health: [well, stroke, dead]
dead: [dead]

# One state stands for a whole chain of tunnels: cycles_in_state is 1 in the first of them.
tables:
  since_stroke:
    keys: [cycles_in_state]
    rows: |
      cycles_in_state, p_death_after_stroke, cost_after_stroke
      1,               0.25,                 20000
      2,               0.1,                  8000
      3+,              0.06,                 5000

cycle:
  - have_stroke: {from: well, to: stroke, probability: 0.05}
    die: {from: alive, to: dead, probability: "if(stroke, p_death_after_stroke, 0.02)"}

costs:
  care: {per_year: {stroke: cost_after_stroke}}
