"""Interpolation over tables held in memory."""
