"""Stability verdicts. Stable means that every eigenvalue has real part below −tolerance."""
