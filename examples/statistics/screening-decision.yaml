# The built-in screening model, with the tests' accuracy estimated from the tables in this folder.
# First write accuracy.yaml here:
#   pdsim dx latent-class screening-education.csv --tests ad8,mmse --dependence --count count --priors priors-dementia.csv --as-parameters accuracy.yaml
format: 1
title: Screening for dementia, with accuracy estimated from 276 people
extends: [dementia-screening, accuracy.yaml]
