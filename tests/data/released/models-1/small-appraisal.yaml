format: 1
title: A small appraisal
currency: GBP
time: {cycles: 6, cycle_length: 0.5}
parameters:
  treated: 0
  price: {value: 9000, confidential: true, label: Price a year}
  ratio: {distribution: "draws(table=review, column=ratio)", label: Hazard ratio}
  log_shape: {value: 0.2}
  log_scale: {value: 0.7}
covariances:
  fit: {names: [log_shape, log_scale], matrix: [[0.004, -0.001], [-0.001, 0.009]]}
draws:
  review: {rows: "ratio\n0.55\n0.6\n0.68\n0.71\n0.8"}
population: {baseline: {ages: 70}}
states: {health: [stable, progressed, dead]}
dead: [dead]
labels: {usual: Usual care, drug: New drug}
curves:
  pfs: {family: lognormal, meanlog: 2, sdlog: 1.1, unit: months}
  os: {family: weibull, shape: exp(log_shape), scale: exp(log_scale)}
partition:
  progression: {leaves: stable, curve: pfs, hazard_ratio: ratio ^ treated}
  death: {leaves: progressed, curve: os, hazard_ratio: ratio ^ treated}
severity: {death_probability: 0.04, utility: 0.8}
budget: {starters: [100, 110], uptake: {drug: [0.1, 0.3]}}
trials:
  rct:
    sizes: [100, 400]
    data: {seen: "normal(mean=log(ratio), sd=sqrt(4 / size))"}
    cost: 1000 * size
    people_affected: 5000
costs: {drug: {per_year: {stable: treated * price}}, care: {per_year: 3000}}
qalys: {patient: {per_year: {stable: 0.76, progressed: 0.6}}}
scenarios: {usual: {}, drug: {treated: 1}}
