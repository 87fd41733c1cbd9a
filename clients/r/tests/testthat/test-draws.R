test_that("each package is given a row for each draw and a column for each scenario", {
  needs_program()
  psa <- quietly(pdsim_psa(one_year(), 30))

  voi <- as_voi(psa)
  bcea <- bcea_arguments(psa, NULL)
  dampack <- dampack_arguments(psa)

  expect_equal(voi$outputs$c, cbind(old = voi$inputs$care, new = voi$inputs$care + voi$inputs$price))
  expect_equal(voi$outputs$e[, "new"], 0.2 + voi$inputs$gain)
  expect_equal(voi$outputs$k, c(1000, 2000))
  expect_equal(bcea, list(eff = voi$outputs$e, cost = voi$outputs$c, ref = 2, interventions = c("old", "new")))
  expect_equal(as.matrix(dampack$effectiveness), voi$outputs$e)
  expect_equal(as.matrix(dampack$cost), voi$outputs$c)
  expect_error(as_bcea(psa, "newer"), "no scenario", class = "pdsim_input_error")
  expect_error(as_voi(list()), "pdsim_psa", class = "pdsim_input_error")
})
