"""The Gregory–Hansen test of cointegration with one break."""
