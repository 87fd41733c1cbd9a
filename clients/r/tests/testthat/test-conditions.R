test_that("a model's faults are one condition, with each file and line", {
  needs_program()
  model <- one_year("formulas:", "  a: prize * 2", "  b: gian")

  error <- expect_error(pdsim_check(model), "did you mean \"price\"", class = "pdsim_input_error")

  expect_equal(basename(error$problems$file), c("model.yaml", "model.yaml"))
  expect_equal(error$problems[c("line", "column")], data.frame(line = c(19, 20), column = c(6, 6)))
})

test_that("a warning is a condition, and stays with the result", {
  needs_program()
  expect_warning(run <- pdsim_run(one_year(), set = c(treated = 1)), "override", class = "pdsim_warning")
  expect_match(run$warnings, "override")
  expect_true(all(quietly(pdsim_check(one_year()))$checks$passed))
})

test_that("text reaches the program as it is written, with no shell in between", {
  needs_program()
  odd <- "--seed $(echo 1) 'a' \u00e9"
  expect_error(pdsim_run(one_year(), scenarios = odd), odd, fixed = TRUE, class = "pdsim_input_error")
})

test_that("an argument that would be lost or misread is refused", {
  refused <- function(code, text) expect_error(code, text, class = "pdsim_input_error")

  refused(pdsim_run("m", sede = 2), "no option `sede`")
  refused(pdsim_run("m", NULL, NULL, 2), "needs a name")
  refused(pdsim_run("m", seed = 1:2), "one value")
  refused(pdsim_run("m", set = list(a = 1, a = 2)), "name of its own")
  refused(pdsim_run("m", set = list(a = NA)), "one value")
  refused(pdsim_run("m", years = 2020:2030), "c\\(from, to\\)")
  refused(pdsim_appraise("m", redact = "yes"), "TRUE or FALSE")
  refused(pdsim_appraise("m", redact = NULL), "TRUE or FALSE")
  refused(pdsim_one_way("m", vary = c(price = 1)), "must name")
  refused(pdsim_break_even("m", c("a", "b")), "one parameter")
  refused(pdsim_read(write_file("a,b")), "not a result")
})

test_that("a missing program is an error that says what to do", {
  old <- options(pdsim.program = tempfile())
  on.exit(options(old))
  expect_error(pdsim_models(), "pdsim.program", class = "pdsim_error")
})

test_that("numbers are written in full with a point, whatever the options", {
  old <- options(OutDec = ",", digits = 3)
  on.exit(options(old))
  expect_equal(as_text(c(0.1, 1e5, 1 / 3)), c("0.1", "100000", "0.33333333333333331"))
})
