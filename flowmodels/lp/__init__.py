"""Any LP or MIP, written as named blocks, solved by HiGHS and finished exactly. It knows no networks."""
