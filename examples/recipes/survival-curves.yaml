format: 1
title: Weibull and lognormal survival
notes: Every input is made up.
time: {cycles: 120, cycle_length: 1 / 12}
states:
  health: [living, dead]
dead: [dead]

# In years, as R's pweibull and plnorm take them.
curves:
  as_weibull: {family: weibull, shape: 1.4, scale: 5}
  as_lognormal: {family: lognormal, meanlog: 1.2, sdlog: 0.9}
  life: as_weibull

# For time since entering a state, write since: health.
cycle:
  - die: {from: alive, to: dead, curve: life, since: start}

scenarios:
  weibull: {}
  lognormal: {life: as_lognormal}
