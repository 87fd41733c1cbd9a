format: 1
extends: parts/dementia-steady-onset.yaml
title: Periodontal disease and dementia in England, 2024-2040, calibrated
notes: >
  The corrected model, with onset and starting cases fitted to the diagnoses recorded in 2024 and 2025. Each count is
  allowed a standard error of 15%. It counts diagnosed dementia, which is less than all dementia.

draws:
  onset:
    file: data/onset-posterior.csv
    source: Calibrated to the counts of diagnoses in observed-diagnoses-with-error.csv

parameters:
  onset_probability: {value: null, range: null, source: Calibrated, distribution: "draws(table=onset, column=onset_probability)"}
  onset_age_slope: {value: null, range: null, source: Calibrated, distribution: "draws(table=onset, column=onset_age_slope)"}
  onset_age_bend: {value: null, range: null, source: Calibrated, distribution: "draws(table=onset, column=onset_age_bend)"}
  onset_hr_male: {value: null, range: null, source: Calibrated, distribution: "draws(table=onset, column=onset_hr_male)"}
