format: 1
extends: dementia-england-corrected
title: Periodontal disease and dementia in a made-up county
notes: The residents and death rates are made up. Risks, costs and utilities are still England's.
headline: [cost, onset]

parameters:
  entrants_per_year: {value: 5200, source: "Made up"}

population:
  # Without this, the residents would be scaled up to England's total.
  baseline: {total: null}

tables:
  population:
    file: residents.csv
    keys: [sex, age]
    columns: {age: Age group, people_per_year_of_age: {female: Women, male: Men}}
    spread: [people_per_year_of_age]
    source: Made up
  life_table:
    file: deaths.csv
    keys: [sex, age]
    hold_last: null
    columns: {age: Age group, qx_repaired: {female: Women, male: Men}}
    source: Made up
