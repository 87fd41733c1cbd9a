format: 1
title: A transition matrix
notes: Every input is made up.
time: {cycles: 20, counting: start}
states:
  health: [well, sick, sicker, dead]
dead: [dead]

# A row for each living state. The diagonal is left out, since whoever does not move stays.
tables:
  matrix:
    keys: [health]
    rows: |
      health, p_well, p_sick, p_sicker, p_dead
      well,   0,      0.15,   0,        0.005
      sick,   0.5,    0,      0.105,    0.015
      sicker, 0,      0,      0,        0.05

# One step, so that a person makes at most one transition in a cycle.
cycle:
  - recover: {from: alive, to: well, probability: p_well}
    fall_sick: {from: alive, to: sick, probability: p_sick}
    worsen: {from: alive, to: sicker, probability: p_sicker}
    die: {from: alive, to: dead, probability: p_dead}

costs:
  care: {per_year: {well: 2000, sick: 4000, sicker: 15000}}
qalys:
  patient: {per_year: {well: 1, sick: 0.75, sicker: 0.5}}
