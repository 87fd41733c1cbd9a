format: 1
title: Clocks that do and do not start again
notes: Every input is made up.
time: {cycles: 30}

# hesim's and WARDEN's continuous discounting at 3%, exp(-0.03 t).
discount: {costs: exp(0.03) - 1, qalys: exp(0.03) - 1}
parameters: {resets: 1}
states:
  health: [stable, relapsed, dead]
dead: [dead]

curves:
  after_relapse: {family: weibull, shape: 2, scale: 6}

events:
  relapse: {from: stable, to: relapsed, after: 3}
  # hesim's clock = "reset": the curve starts from 0 on entering the state.
  die_reset: {from: relapsed and resets, to: dead, curve: after_relapse, since: health}
  # hesim's clock = "forward": the curve is read at the time since the model began.
  die_forward: {from: relapsed and not resets, to: dead, curve: after_relapse, since: start}

qalys:
  patient: {per_year: 1}

scenarios:
  reset: {}
  forward: {resets: 0}
