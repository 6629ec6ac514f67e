"""Queued simulations."""
