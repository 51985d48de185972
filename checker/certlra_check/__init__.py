"""The trusted base of certlra: verifies a certificate against a problem, in exact arithmetic."""

from certlra_check.files import InputError
from certlra_check.script import Query, Script
from certlra_check.verifier import verify_files, verify_lines, verify_section

__all__ = ["InputError", "Query", "Script", "verify_files", "verify_lines", "verify_section"]
