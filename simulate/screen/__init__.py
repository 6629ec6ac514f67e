"""What a series shows of its errors: outliers, autocorrelation, volatility and tails."""
