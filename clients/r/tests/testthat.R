testthat::test_check("pdsim")
