"""Tools that judge other implementations of the paper. docs/checking.md is the guide."""

# Three functions share their names with their modules. Python binds a submodule's name only when it
# first loads it, which happens here, so these names stay the functions.
from reffr.conformance.check import check
from reffr.conformance.runner import CheckReport
from reffr.conformance.theorems import check_theorems
from reffr.conformance.vectors import vectors
from reffr.conformance.verify import VerifyReport, verify

__all__ = ["CheckReport", "VerifyReport", "check", "check_theorems", "vectors", "verify"]
