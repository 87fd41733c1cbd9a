format: 1
title: A life table and a population estimate, as published
notes: Every input is made up.
time: {cycles: 10, start: 2023}
population:
  sexes: [female, male]
  baseline: {ages: [80, 90], people: residents}
states:
  health: [living, dead]
dead: [dead]

tables:
  # The life table has men and women side by side under the same headers, so each is a range of cells.
  # With the workbook itself, write file: "nltuk.xlsx#2021-2023".
  men:
    file: data/life-table.csv
    range: A6:F
    keys: [age]
    hold_last: [age]
    columns: {qx_men: qx}
  women:
    file: data/life-table.csv
    range: H6:M
    keys: [age]
    hold_last: [age]
    columns: {qx_women: qx}

  # The estimate has a row for each area and sex, and a column for each age. Everyone in 90+ starts at 90.
  estimate:
    file: data/population.csv
    range: A4:O
    keys: [sex, age]
    across: {age: residents}
    where: {Name: Eastby}
    recode: {sex: {1: male, 2: female}}

cycle:
  - die: {from: alive, to: dead, probability: "if(male, qx_men, qx_women)"}
