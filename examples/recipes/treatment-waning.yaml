format: 1
title: Treatment waning
notes: Every input is made up.
time: {cycles: 20}
states:
  health: [living, dead]
dead: [dead]

parameters:
  death_rate: 0.1
  full_hr: 0.6
  treated: 0

# The whole effect lasts to year 5, and falls in a straight line to none at year 10.
tables:
  waning:
    keys: [year]
    interpolate: year
    rows: |
      year, effect_left
      5,    1
      10,   0

cycle:
  - die: {from: alive, to: dead, rate: death_rate * (1 - treated * effect_left * (1 - full_hr))}

scenarios:
  usual: {}
  treatment: {treated: 1}
