format: 1
extends: dementia-england-corrected
title: A programme that treats periodontal disease from age 65
notes: The programme's cost, uptake and effect are made up. The rest is dementia-england-corrected.

parameters:
  offered: 0
  uptake: {value: 0.4, range: [0.2, 0.6], distribution: beta, source: "Made up"}
  # The share of periodontitis's excess risk of dementia that treatment removes.
  risk_removed: {value: 0.5, range: [0.2, 0.8], distribution: beta, source: "Made up"}
  cost_treatment: {value: 150, range: [100, 220], distribution: gamma, source: "Made up; pounds a year"}

states:
  dental_care: [untreated, treated]

population:
  baseline: {start: {treated: offered * uptake * periodontitis}}
  entrants: {start: {treated: offered * uptake * periodontitis}}

formulas:
  pd_hr: if(female, pd_onset_hr_female, pd_onset_hr_male)
  onset_rate: onset_rate * (1 - treated * risk_removed * (pd_hr - 1) / pd_hr)

costs:
  programme: {per_year: {treated and normal: cost_treatment}}

perspectives:
  societal: [inherited, cost.programme]
  nhs-pss: [inherited, cost.programme]

scenarios:
  pd-25: null
  pd-50: null
  pd-75: null
  usual: {}
  programme: {offered: 1}
reference: usual
