# A starter model. Its numbers are made up: replace them, then run "pdsim check" and "pdsim run" on it.
# For an editor to complete and check this file, save "pdsim schema" beside it as pdsim-model.schema.json,
# and make this its first line:  # yaml-language-server: $schema=pdsim-model.schema.json
format: 1
title: A drug that delays a disease
notes: Every input is made up.
currency: GBP
thresholds: [25000, 35000]

# Yearly cycles, with a half-cycle correction. For months, add cycle_length: 1 / 12.
time: {cycles: 40}
discount: {costs: 0.035, qalys: 0.035}

# "range" is what pdsim one-way tries, and "distribution" is what pdsim psa draws from.
parameters:
  onset_rate: {value: 0.05, range: [0.03, 0.08], distribution: gamma, source: "Made up"}
  drug_hr: {value: 0.7, range: [0.55, 0.9], distribution: lognormal, source: "Made up"}
  death_hr_ill: {value: 3, range: [2, 4.5], distribution: lognormal, source: "Made up"}
  cost_drug: {value: 900, range: [600, 1200], source: "Made up"}
  cost_ill: {value: 4000, range: [3000, 5000], distribution: gamma, source: "Made up"}
  utility_well: {value: 0.85, distribution: "beta(sd=0.02)", source: "Made up"}
  utility_ill: {value: 0.6, range: [0.5, 0.7], distribution: beta, source: "Made up"}
  on_drug: 0

# One woman aged 60, so results are per person. Add sexes, ages and people for a population.
population:
  baseline: {ages: 60}

# People start in the first state.
states:
  health: [well, ill, dead]
dead: [dead]

# Each column beside the keys becomes a name. For a CSV or xlsx file, write "file:" in place of "rows:".
tables:
  life_table:
    keys: [age]
    rows: |
      age,   death_rate
      60-69, 0.01
      70-79, 0.03
      80-89, 0.09
      90+,   0.25

# Steps are taken in order, and a person takes at most one move in each.
# Rates are per year and compete; a probability is per cycle. A state is 1 or 0 in an expression.
cycle:
  - death: {from: alive, to: dead, rate: death_rate * death_hr_ill ^ ill}
    onset: {from: well, to: ill, rate: onset_rate * drug_hr ^ on_drug}

costs:
  drug: {per_year: {well: cost_drug * on_drug}}
  care: {per_year: {ill: cost_ill}, per_move: {onset: 1500}}

qalys:
  patient: {per_year: {well: utility_well, ill: utility_ill}}

# A scenario overrides parameters or formulas. The first is the reference.
scenarios:
  usual: {}
  drug: {on_drug: 1}

# What reports call things. Any name can have a label.
labels:
  usual: Usual care
  drug: New drug
  cost.drug: Drug acquisition
  drug_hr: Hazard ratio of the drug
