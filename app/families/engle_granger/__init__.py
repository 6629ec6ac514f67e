"""The Engle–Granger and Phillips–Ouliaris tests on the residuals of a cointegrating regression."""
