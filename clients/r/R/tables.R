# The tables of each analysis, picked out of its result.json. The first is the one that is printed.

totals <- function(scenario) {
  values <- c(scenario$totals, scenario$final)
  list(
    measure = names(values),
    value = numbers(values),
    standard_error = numbers(scenario[["standard_errors"]], names(values)),
    undiscounted = numbers(scenario[["undiscounted"]][["totals"]], names(values))
  )
}

differences <- function(comparison) {
  values <- c(comparison$differences, comparison$outcomes)
  list(
    measure = names(values),
    difference = numbers(values),
    standard_error = numbers(comparison[["standard_errors"]], names(values)),
    ratio = numbers(comparison$ratios, names(values)),
    undiscounted = numbers(comparison$undiscounted$totals, names(values))
  )
}

cost_effectiveness <- function(comparison) {
  is_weighted <- !is.null(comparison[["weighted_net_benefit"]])
  keyed(
    c(
      row_of(comparison$differences, c("cost", "qaly")),
      row_of(comparison, c("icer", "verdict", if (is_weighted) "weighted_icer"))
    ),
    c(
      list(threshold = as.numeric(names(comparison$net_benefit))),
      lapply(comparison[c("net_benefit", "net_health_benefit", if (is_weighted) "weighted_net_benefit")], numbers)
    )
  )
}

by_stratum <- function(strata, rows) each(strata, function(stratum) keyed(stratum$keys, rows(stratum)))

# `describe` gives the part of an item that has its name, values and curves.
by_case <- function(cases, rows, describe = identity) {
  keys <- each(cases, function(one, number) {
    case <- describe(one)
    c(list(case = number), if (!is.null(case[["name"]])) case["name"])
  }, seq_along(cases))
  inputs <- each(cases, function(one) c(list(.row = 0), describe(one)[["values"]], describe(one)[["curves"]]))[-1]
  each(cases, function(one, number) {
    keyed(lapply(keys, `[[`, number), keyed(lapply(inputs, `[[`, number), rows(one)))
  }, seq_along(cases))
}

run_tables <- function(run) {
  list(
    cost_effectiveness = by_contrast(run, run$reference, cost_effectiveness),
    totals = by_name(run$scenarios, "scenario", totals),
    by_cycle = by_name(run$scenarios, "scenario", function(scenario) scenario[["by_cycle"]]),
    differences = by_contrast(run, run$reference, differences),
    frontier = each(run$frontier),
    strata = by_name(run$scenarios, "scenario", function(scenario) {
      by_stratum(scenario[["strata"]], function(stratum) totals(stratum)[c("measure", "value")])
    }),
    strata_cost_effectiveness = by_contrast(run, run$reference, function(comparison) {
      by_stratum(comparison[["strata"]], cost_effectiveness)
    }),
    severity = if (!is.null(run[["severity"]])) row_of(run$severity),
    budget = by_name(run[["budget"]], "scenario", function(plan) {
      list(year = seq_along(plan$by_year), starters = plan$starters, uptake = plan$uptake, impact = plan$by_year)
    })
  )
}

summaries <- function(part) by_name(part$summary, "measure")

drawn_cost_effectiveness <- function(comparison) {
  benefit <- by_name(comparison[["net_benefit"]], "threshold", function(summary) {
    stats::setNames(row_of(summary, c("mean", "low", "high")), c("net_benefit", "low", "high"))
  })
  is_weighted <- !is.null(comparison[["weighted_net_benefit"]])
  shares <- comparison[c("probability_cost_effective", if (is_weighted) "weighted_probability_cost_effective")]
  keyed(row_of(comparison, c("icer", "verdict", if (is_weighted) "weighted_icer")), c(benefit, lapply(shares, numbers)))
}

psa_tables <- function(psa) {
  summary <- function(part) by_name(part$scenarios, "scenario", summaries)
  decision <- function(part) by_contrast(part, psa$reference, drawn_cost_effectiveness)
  case_of <- function(part) part$case
  curves <- psa$acceptability
  clock <- list(cycle = seq_along(psa$years), year = psa$years)
  list(
    cost_effectiveness = decision(psa),
    summary = summary(psa),
    by_cycle = by_name(psa$scenarios, "scenario", function(scenario) {
      by_name(scenario$by_cycle, "measure", function(band) c(clock, band))
    }),
    differences = by_contrast(psa, psa$reference, summaries),
    frontier = each(psa$frontier),
    acceptability = by_name(curves$probability_best, "scenario", function(shares) {
      list(threshold = curves$thresholds, probability_best = shares, best = curves$best, evpi = curves$evpi)
    }),
    evppi = by_name(psa$thresholds, "threshold", function(at) {
      evpi <- rep(at$evpi, length(at$evppi))
      list(parameter = names(at$evppi), evppi = numbers(at$evppi), standard_error = numbers(at$evppi_se), evpi = evpi)
    }),
    evsi = by_name(psa$thresholds, "threshold", function(at) {
      by_name(at[["evsi"]], "trial", function(sizes) by_name(sizes, "size"))
    }),
    draws = by_name(psa$draws$scenarios, "scenario", function(measures) {
      stats::setNames(c(list(seq_len(psa$iterations)), measures), make.unique(c("iteration", names(measures))))
    }),
    parameters = psa$draws$parameters,
    strata = by_stratum(psa[["strata"]], summary),
    strata_cost_effectiveness = by_stratum(psa[["strata"]], decision),
    cases = by_case(psa[["cases"]], summary, case_of),
    cases_cost_effectiveness = by_case(psa[["cases"]], decision, case_of)
  )
}

one_way_tables <- function(result) {
  ends <- function(parameter) list(low = parameter$low[["value"]], high = parameter$high[["value"]])
  list(
    tornado = each(result$tornadoes, function(tornado) {
      keyed(row_of(tornado), each(tornado$bars, function(bar) {
        range <- row_of(ends(result$parameters[[bar$parameter]]))
        c(bar["parameter"], range, row_of(bar, c("at_low", "at_high")))
      }))
    }),
    cost_effectiveness = by_name(result$parameters, "parameter", function(parameter) {
      by_name(parameter[c("low", "high")], "end", function(case) {
        keyed(row_of(case, "value"), by_contrast(case, result$reference, cost_effectiveness))
      })
    })
  )
}

sweep_tables <- function(result) {
  list(
    cost_effectiveness = by_case(result$cases, function(case) by_contrast(case, result$reference, cost_effectiveness)),
    totals = by_case(result$cases, function(case) by_name(case$scenarios, "scenario", totals))
  )
}

appraise_tables <- function(result) {
  cases <- sweep_tables(result)
  list(checks = each(result$checks), cases = cases$totals, cases_cost_effectiveness = cases$cost_effectiveness)
}

break_even_tables <- function(result) {
  by_threshold <- function(mapping, rows) {
    keyed(result["parameter"], by_name(mapping, "scenario", function(scenario) by_name(scenario, "threshold", rows)))
  }
  list(
    break_even = by_threshold(result$break_even, function(value) list(value = value %||% NA_real_)),
    net_benefit = by_threshold(result$net_benefit, function(values) list(value = result$grid, net_benefit = values))
  )
}

attribute_tables <- function(result) {
  list(
    fractions = by_name(result$scenarios, "scenario", function(scenario) {
      list(trait = names(scenario$fractions), fraction = numbers(scenario$fractions))
    }),
    joint = by_name(result$scenarios, "scenario")
  )
}

with_keys <- function(record) keyed(record$keys, row_of(record))

validate_tables <- function(result) {
  list(fit = each(result$fits, with_keys), observed_and_predicted = each(result$rows, with_keys))
}

calibrate_tables <- function(result) {
  list(
    posterior = by_name(result[["posterior"]], "parameter"),
    values = list(parameter = names(result$values), value = numbers(result$values)),
    fit = by_name(result[c("before", "after")], "calibration"),
    observed_and_predicted = each(result$rows, with_keys),
    draws = result[["draws"]]
  )
}

survival_tables <- function(result) {
  by_fit <- function(rows) by_name(result$fits, "arm", function(fits) by_name(fits, "family", rows))
  by_prediction <- function(rows) {
    each(result$fits, function(fits) by_name(fits, "family", function(fit) by_name(fit$predictions, "arm", rows)))
  }
  list(
    fits = by_fit(function(fit) row_of(fit, c("converged", "log_likelihood", "aic", "bic", "failure"))),
    parameters = by_fit(function(fit) by_name(fit$parameters, "parameter")),
    predictions = by_prediction(function(arm) row_of(arm, c("median", "restricted_mean"))),
    landmarks = by_prediction(function(arm) list(time = result$landmarks, survival = arm$survival)),
    kaplan_meier = by_name(result$kaplan_meier, "arm", function(arm) each(arm$steps))
  )
}
