# Is a trial of the therapy worth its cost, and how large should it be? The costs and the people affected are made up.
#   pdsim psa next-trial.yaml --iterations 10000 --out results
format: 1
extends: cvd-therapy-corrected
title: Which trial of the therapy is worth running?

trials:
  outcomes:
    sizes: [250, 500, 1000, 2000, 4000, 8000]
    # With equal arms, the variance of a log hazard ratio is about 4 over the events. Follow-up is three years.
    data:
      stroke: normal(mean=log(therapy_stroke_hr), sd=sqrt(4 / (size * 3 * stroke_rate)))
      mi: normal(mean=log(therapy_mi_hr), sd=sqrt(4 / (size * 3 * mi_rate)))
    cost: 1500000 + 4000 * size
    people_affected: 50000
  stroke_costs:
    sizes: [100, 1000, 4000]
    data:
      mean_cost: normal(mean=cost_stroke_later, sd=12000 / sqrt(size))
    cost: 200000 + 300 * size
    people_affected: 50000
