format: 1
title: Scheduled visits, repeated events and a branch
notes: Every input is made up.
time: {cycles: 5}
discount: {costs: 0.035, qalys: 0.035}
states:
  health: [living, dead]
  treatment: [taking, stopped]
dead: [dead]
attributes: {flares: 0}

events:
  # It comes round again for as long as from holds, and is called off when that ends.
  visit: {from: taking, after: 0.25}
  # set is what WARDEN calls a reaction. The new rate applies from that instant, with no new draw.
  flare: {from: alive, rate: 0.3 * (1 + flares), set: {flares: flares + 1}}
  # A chance node at a fixed time. What is left of the shares stays put.
  review: {from: taking, after: 1.1, to: {stopped: "if(flares > 0, 0.5, 0.1)"}}

costs:
  care: {per_year: {taking: 2000}, per_move: {visit: 120, flare: 900}}
qalys:
  patient: {per_year: 0.8, per_move: {flare: -0.03}}
