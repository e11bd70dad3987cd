"""Running solvers on a folder of formulas, and scoring them as the SAT and SMT competitions do."""
