"""Tries a protocol on small networks with faults, and reports what it survives."""

from scenarios.check.checking import check_protocol
from scenarios.check.results import CaseResult, CheckResult, Failure

__all__ = ["CaseResult", "CheckResult", "Failure", "check_protocol"]
