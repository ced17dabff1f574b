"""Maximum and minimum flow. `driver.solve` runs pseudoflow or push-relabel."""
