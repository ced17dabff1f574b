"""Each problem as one sparse linear program, solved by HiGHS and finished exactly."""
