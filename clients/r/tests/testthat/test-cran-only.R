# These need packages that only CRAN has.

test_that("BCEA finds PdSim's ICER, acceptability and EVPI", {
  needs_program()
  skip_if_not_installed("BCEA")
  psa <- quietly(pdsim_psa(one_year(), 1000))

  theirs <- as_bcea(psa, k = c(1000, 2000))

  expect_equal(unname(theirs$ICER), psa$cost_effectiveness$icer[1])
  expect_equal(as.vector(theirs$ceac), psa$cost_effectiveness$probability_cost_effective)
  expect_equal(unname(theirs$evi), unique(psa$evppi$evpi))
})

test_that("dampack finds PdSim's means and EVPI", {
  needs_program()
  skip_if_not_installed("dampack")
  psa <- quietly(pdsim_psa(one_year(), 1000))

  theirs <- as_dampack(psa)

  expect_equal(summary(theirs)$meanCost, psa$frontier$cost)
  expect_equal(dampack::calc_evpi(theirs, c(1000, 2000))$EVPI, unique(psa$evppi$evpi))
})

test_that("voi finds PdSim's EVPI, and nearly its EVPPI and EVSI", {
  needs_program()
  skip_if_not_installed("voi")
  psa <- quietly(pdsim_psa(with_trial(), 10000, thresholds = 1000))
  draws <- as_voi(psa)
  trial <- function(inputs, n = 100) data.frame(seen = rnorm(nrow(inputs), inputs$gain, 1 / sqrt(n)))
  set.seed(1)

  evppi <- voi::evppi(draws$outputs, draws$inputs, pars = "gain")
  evsi <- voi::evsi(draws$outputs, draws$inputs, datagen_fn = trial, n = 100)

  expect_equal(voi::evpi(draws$outputs)$evpi, psa$evppi$evpi[1])
  expect_equal(evppi$evppi, subset(psa$evppi, parameter == "gain")$evppi, tolerance = 0.02)
  expect_equal(evsi$evsi, subset(psa$evsi, size == 100)$value, tolerance = 0.08)
})
