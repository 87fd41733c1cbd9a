# The corrected model, ready to be calibrated: docs/models.md has the command.
format: 1
extends: ../dementia-england-corrected.yaml
title: Dementia in England, before calibration
notes: The ranges of onset are wide priors. dementia-england-calibrated has their posterior.

parameters:
  onset_probability: {range: [0.0001, 0.005], distribution: null}
  onset_age_slope: {range: [0.02, 0.3]}
  onset_age_bend: {value: 0, range: [-0.001, 0.006], label: Slowing of the rise in onset with age}
  onset_hr_male: {value: 1, range: [0.5, 1.5], label: "Onset hazard ratio, men against women"}
  mean_onset_hr:
    value: 1.53
    label: Mean onset hazard ratio of the risk factors
    source: The model's own, at 50% prevalence of periodontitis

tables:
  starting_prevalence: null

# Two years of counts would say little about onset if the starting cases were fixed apart from it. So those are the cases
# that the same onset would have built up by each age. A stage's weight is its cases for each yearly onset.
formulas:
  age_sex_onset: >
    to_rate(onset_probability) * onset_hr_male ^ male
    * exp(onset_age_slope * (age - 65) - onset_age_bend * (age - 65) ^ 2)
  onset_rate: age_sex_onset * onset_hr
  onset_a_year_younger: exp(-max(onset_age_slope - 2 * onset_age_bend * (age - 65), 0))
  stage_weight_mild: 1 / (1 - exp(-1 / years_mild) * onset_a_year_younger)
  stage_weight_moderate: >
    stage_weight_mild * to_probability(1 / years_mild) * onset_a_year_younger
    / (1 - exp(-1 / years_moderate) * onset_a_year_younger)
  stage_weight_severe: >
    stage_weight_moderate * to_probability(1 / years_moderate) * onset_a_year_younger
    / (1 - exp(-1 / years_severe) * onset_a_year_younger)
  starting_odds: age_sex_onset * mean_onset_hr * stage_weights
  starting_prevalence: starting_odds / (1 + starting_odds)
