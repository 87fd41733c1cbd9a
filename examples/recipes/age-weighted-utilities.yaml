format: 1
title: Age-weighted utilities
notes: Every input is made up.
time: {cycles: 30, counting: start}
population:
  sexes: [female, male]
  baseline: {ages: 60, people: 0.5}
states:
  health: [well, ill, dead]
dead: [dead]

# The population's utility at each age, with a column for each sex.
tables:
  norms:
    keys: [age]
    columns: {norm: {female: Women, male: Men}}
    rows: |
      age,   Women, Men
      55-64, 0.81,  0.83
      65-74, 0.78,  0.8
      75+,   0.71,  0.75

cycle:
  - die: {from: alive, to: dead, probability: 0.04}
    fall_ill: {from: well, to: ill, probability: 0.06}

# Illness multiplies the norm.
qalys:
  patient: {per_year: norm * 0.8 ^ ill}
