format: 1
title: Weibull and lognormal survival
notes: Every input is made up.
time: {cycles: 120, cycle_length: 1 / 12}
states:
  health: [living, dead]
dead: [dead]

# In years, as R's pweibull and plnorm take them.
parameters:
  shape: 1.4
  scale: 5
  meanlog: 1.2
  sdlog: 0.9

# For time since entering a state, write cycles_in_state in place of cycle.
formulas:
  t0: (cycle - 1) * cycle_length
  t1: cycle * cycle_length
  survival_before: exp(-(t0 / scale) ^ shape)
  survival_after: exp(-(t1 / scale) ^ shape)

cycle:
  - die: {from: alive, to: dead, probability: 1 - survival_after / survival_before}

scenarios:
  weibull: {}
  lognormal:
    survival_before: if(t0 == 0, 1, 1 - normal_cdf((log(t0) - meanlog) / sdlog))
    survival_after: 1 - normal_cdf((log(t1) - meanlog) / sdlog)
