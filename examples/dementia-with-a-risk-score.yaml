format: 1
extends: dementia-england-corrected
title: Dementia in England, with a continuous risk factor
notes: The score and its effect are made up. It shows how to add an attribute to a model that has none.

parameters:
  hr_per_point: {value: 1.2, range: [1.1, 1.3], distribution: lognormal}
attributes:
  score:
    start: normal(mean=0.3 * periodontitis, sd=1)
    each_cycle: 0.95 * score + normal(mean=0, sd=0.3)
formulas:
  onset_rate: onset_rate * exp(log(hr_per_point) * score)
