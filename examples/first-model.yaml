format: 1
title: A drug that delays illness
currency: £
time: {cycles: 100}
discount: {costs: 0.035, qalys: 0.035}
parameters: {treated: 0, drug_hr: 0.7}
states: {health: [well, ill, dead]}
dead: [dead]
cycle:
  - onset: {from: well, to: ill, rate: 0.05 * drug_hr ^ treated}
    death: {from: alive, to: dead, rate: 0.03 + 0.1 * ill}
costs: {care: {per_year: {well: 1200 * treated, ill: 4000}}}
qalys: {patient: {per_year: {well: 0.9, ill: 0.6}}}
scenarios: {usual: {}, drug: {treated: 1}}
