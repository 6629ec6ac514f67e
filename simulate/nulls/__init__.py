"""Samplers: null paths to statistics for a whole grid."""
