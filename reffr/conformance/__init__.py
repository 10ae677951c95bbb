"""Judges other implementations of the paper. docs/checking.md is the guide."""

from reffr.conformance.checking import CheckReport, check
from reffr.conformance.vectors import vectors
from reffr.conformance.verifying import VerifyReport, verify

__all__ = ["CheckReport", "VerifyReport", "check", "vectors", "verify"]
