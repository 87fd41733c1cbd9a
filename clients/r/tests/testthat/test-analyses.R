test_that("a run gives the increments that are worked by hand", {
  needs_program()
  run <- quietly(pdsim_run(one_year(), by = "sex", compare = "old:new", set = list(price = 1000 / 3), thresholds = 1e5))

  expect_equal(run$cost_effectiveness$scenario, c("new", "old"))
  expect_equal(run$cost_effectiveness$reference, c("old", "new"))
  expect_equal(run$cost_effectiveness$icer, rep(2000 / 3, 2), tolerance = 1e-14)
  expect_equal(run$cost_effectiveness$net_benefit, c(1, -1) * (5e4 - 1000 / 3))
  expect_equal(subset(run$strata, measure == "qaly" & scenario == "new")$value, c(0.35, 0.35))
  expect_null(run$cost)
  expect_output(print(run), "costlier-better")
})

test_that("tables hold what the program's own CSV files hold, and a saved result reads back", {
  needs_program()
  expect_as_file <- function(result, folder, table) {
    written <- read.csv(file.path(folder, paste0(gsub("_", "-", table), ".csv")), check.names = FALSE)
    shared <- intersect(names(written), names(result[[table]]))
    sorted <- function(frame) {
      frame <- as.data.frame(lapply(frame[shared], function(x) if (all(is.na(x) | x == "")) NA else x))
      frame[do.call(order, frame), ]
    }
    expect_gte(length(shared), 0.7 * ncol(written))
    expect_equal(sorted(result[[table]]), sorted(written), ignore_attr = TRUE, info = table)
  }
  folders <- c(tempfile(), tempfile())
  run <- quietly(pdsim_run(one_year(), by = "sex", out = folders[1]))
  psa <- quietly(pdsim_psa(with_trial(), 200, groups = list(both = c("gain", "price")), out = folders[2]))

  for (table in setdiff(names(run), c("warnings", "result"))) expect_as_file(run, folders[1], table)
  for (table in setdiff(names(psa), c("warnings", "result", "parameters"))) expect_as_file(psa, folders[2], table)
  expect_equal(psa$parameters, read.csv(file.path(folders[2], "draws-parameters.csv")))
  expect_equal(psa$evsi$net, 50 * psa$evsi$value - psa$evsi$size)
  expect_identical(quietly(pdsim_read(folders[2])), psa)
})

test_that("sensitivity analyses move net benefit as its formula says", {
  needs_program()
  tornado <- quietly(pdsim_one_way(one_year(), list(price = NULL, gain = c(0.1, 0.9))))$tornado
  grid <- expect_silent(pdsim_sweep(one_year(), list(price = c(1, 500), gain = 1), thresholds = 1000))
  even <- quietly(pdsim_break_even(one_year(), "price"))$break_even

  expect_equal(tornado$parameter, c("gain", "price"))
  expect_equal(tornado[c("low", "at_low")], data.frame(low = c(0.1, 200), at_low = c(-300, 300)))
  expect_equal(grid$cost_effectiveness$net_benefit, 1000 - grid$cost_effectiveness$price)
  expect_equal(even$value, c(500, NA))
})

test_that("a trait's fraction is the share of the cost that it adds", {
  needs_program()
  expect_equal(quietly(pdsim_attribute(one_year(), "cost", scenarios = "old"))$fractions$fraction, 0.5)
})

test_that("a model is compared with a data frame, fitted to it, and drawn from its posterior", {
  needs_program()
  seen <- data.frame(cost = 10, se = 1)
  folder <- tempfile()

  compared <- quietly(pdsim_validate(one_year(), seen))
  fitted <- quietly(pdsim_calibrate(one_year(), seen, list(care = c(0, 20))))
  sampled <- quietly(pdsim_posterior(one_year(), seen, "care", draws = 500, out = folder))
  psa <- quietly(pdsim_psa(file.path(folder, "calibrated.yaml"), 500))

  expect_equal(compared$observed_and_predicted$predicted, 8)
  expect_equal(fitted$values$value, 10, tolerance = 1e-6)
  expect_equal(sampled$posterior$mean, (8 / 4 + 10) / (1 / 4 + 1), tolerance = 0.02)
  expect_equal(sort(psa$parameters$care), sort(sampled$draws$care))
})

test_that("an appraisal has each analysis, with its cases, and a redacted one has no secret", {
  needs_program()
  cases <- data.frame(case = c("Cheap, \"generic\" \u00e9", "Strong"), price = c(100, NA), gain = c(NA, 1))
  secret <- one_year()
  writeLines(sub("value: 400,", "value: 400, confidential: true,", readLines(secret)), secret)

  appraisal <- quietly(pdsim_appraise(one_year(), 20, cases = cases, thresholds = 1000))
  redacted <- quietly(pdsim_appraise(secret, 20, redact = TRUE))

  expect_equal(appraisal$base_case$cost_effectiveness$icer, 800)
  expect_equal(
    appraisal$cases_cost_effectiveness[c("name", "price", "icer")],
    data.frame(name = cases$case, price = cases$price, icer = c(200, 400))
  )
  expect_equal(appraisal$psa$cases_cost_effectiveness$name, cases$case)
  expect_equal(dim(as_voi(appraisal)$outputs$c), c(20, 2))
  expect_equal(redacted$base_case$cost_effectiveness$icer, c(NA_real_, NA_real_))
  expect_error(as_voi(redacted), "redacted", class = "pdsim_input_error")
})

test_that("a survival fit of a data frame is flexsurv's, against a factor's first level", {
  needs_program()
  skip_if_not_installed("flexsurv")
  trial <- flexsurv::bc
  trial$group <- relevel(trial$group, "Poor")
  theirs <- flexsurv::flexsurvreg(survival::Surv(recyrs, censrec) ~ group, data = trial, dist = "weibull")

  ours <- quietly(pdsim_survival_fit(trial, "recyrs", "censrec", "group", together = TRUE, families = "weibull"))

  expect_equal(ours$fits$aic, theirs$AIC, tolerance = 1e-6)
  expect_equal(ours$parameters$parameter, c("shape", "scale", "Good", "Medium"))
  expect_equal(ours$parameters$estimate, unname(theirs$res[, "est"]), tolerance = 1e-3)
})

test_that("a row that a survival fit drops is made known", {
  needs_program()
  trial <- data.frame(months = c(NA, 1:20), died = rep(c(TRUE, TRUE, FALSE), 7))
  expect_message(pdsim_survival_fit(trial, "months", "died", families = "exponential"), "1 row")
})
