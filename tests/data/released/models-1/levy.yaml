# Run with --by imd for results by deprivation.
format: 1
title: A levy that shifts BMI
notes: Every input is made up, and so is the survey.
currency: GBP
time: {start: 2026, cycles: 25}
discount: {costs: 0.035, qalys: 0.035}

parameters:
  levy: 0
  bmi_fall: {value: 0.2, range: [0.1, 0.3], distribution: normal}
  diabetes_per_unit: {value: 0.11, range: [0.09, 0.13], distribution: normal}

population:
  sexes: [female, male]
  baseline:
    total: 1000000
    sample:
      weight: wt
      columns: {bmi: bmival, imd: qimd}
      recode: {sex: {1: male, 2: female}, imd: {1: least, 2: middle, 3: most}}
      rows: |
        age, sex, wt,  bmival, qimd
        34,  2,   1.2, 22.4,   1
        58,  1,   0.9, 27.9,   1
        67,  2,   0.8, 25.3,   1
        29,  1,   1.4, 24.8,   2
        46,  2,   1.0, 31.6,   2
        71,  1,   0.7, 28.2,   2
        38,  1,   1.3, 33.5,   3
        52,  2,   1.1, 36.1,   3
        63,  2,   0.9, 27.0,   3

# The survey gives the first value. It is the BMI that each person would have with no levy.
attributes:
  bmi: {each_cycle: "bmi + normal(mean=0.05, sd=0.3)"}

states:
  health: [well, diabetes, dead]
  imd: [least, middle, most]
dead: [dead]

# The fall builds up over three years, and is larger where more sugary drinks are bought.
formulas:
  levied_bmi: bmi - levy * bmi_fall * (1 + 0.5 * middle + most) * min(cycle / 3, 1)
groups:
  obese: levied_bmi >= 30

cycle:
  - onset: {from: well, to: diabetes, rate: 0.004 * exp(diabetes_per_unit * (levied_bmi - 25) + 0.03 * (age - 50))}
    death: {from: alive, to: dead, rate: exp(-5.3 + 0.095 * (age - 60) + 0.35 * male) * 1.8 ^ diabetes}

costs:
  care: {per_year: {diabetes: 1900}}
  administration: {overall: 150000 * levy}
qalys:
  patient: {per_year: 0.88 - 0.07 * diabetes}

scenarios:
  none: {}
  levied: {levy: 1}
