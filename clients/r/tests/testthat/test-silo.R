test_that("a silo gives what the program gives, in every analysis, and its refusals are conditions", {
  needs_program()
  token <- "a-token-for-the-tests"
  silo <- pdsim_silo(local_silo(token), token)
  model <- with_trial()
  seen <- data.frame(cost = 10 / 3, se = 1)
  cases <- data.frame(case = c("Cheap \u00e9", "Strong"), price = c(100 / 3, NA), gain = c(NA, 1))
  expect_same <- function(analysis, ...) {
    expect_identical(quietly(analysis(model, ..., silo = silo)), quietly(analysis(model, ...)))
  }

  expect_same(pdsim_run, by = "sex", set = list(price = 1 / 3), thresholds = 1e5, years = 0, people = 100, seed = 7)
  expect_same(pdsim_psa, 50, groups = list(one = "gain"), cases = cases, compare = "old:new")
  expect_same(pdsim_appraise, 10, percent = 10)
  expect_same(pdsim_one_way, list(price = NULL, gain = c(0.1, 0.9)), measures = "cost")
  expect_same(pdsim_sweep, list(price = 1 / 3))
  expect_same(pdsim_sweep, cases = cases)
  expect_same(pdsim_break_even, "price")
  expect_same(pdsim_attribute, "cost")
  expect_same(pdsim_validate, list(seen, write_file(c("qaly", "0.3"), "qalys.csv")))
  expect_same(pdsim_posterior, seen, "care", draws = 100)
  expect_identical(pdsim_models(silo), pdsim_models())

  child <- write_file(c("extends: model.yaml", "thresholds: [900]"), "child.yaml", dirname(model))
  expect_equal(pdsim_run(child, silo = silo, files = "model.yaml")$cost_effectiveness$net_benefit, 50)
  error <- expect_error(pdsim_run(child, silo = silo), "no file \"model.yaml\"", class = "pdsim_input_error")
  expect_equal(error$problems[c("file", "line")], data.frame(file = "child.yaml", line = 1))
  expect_error(pdsim_psa(model, set = list(care = "log(gain)"), silo = silo), "iteration", class = "pdsim_input_error")
  expect_warning(pdsim_run("cvd-therapy", silo = silo), "still alive", class = "pdsim_warning")
  expect_error(pdsim_run(model, silo = pdsim_silo(silo$url, "wrong")), "401", class = "pdsim_error")
  expect_error(pdsim_run(model, silo = silo, out = tempfile()), "with a silo", class = "pdsim_input_error")
  expect_no_match(capture.output(print(silo)), token)
})
