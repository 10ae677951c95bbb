"""Judges other implementations of the paper. docs/checking.md is the guide."""

from reffr.conformance.hunting.checking import check
from reffr.conformance.hunting.report import CheckReport
from reffr.conformance.vectors import vectors
from reffr.conformance.verifying.verification import VerifyReport, verify

__all__ = ["CheckReport", "VerifyReport", "check", "vectors", "verify"]
