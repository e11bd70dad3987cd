"""Decide problems about unordered regular expressions, unordered XML schemas and twig queries.

The public API is `__all__`, which comes from `__init__.pyi`. Names load on first use, so a small question starts fast.
"""

import sys as _sys
from importlib import import_module as _import_module

import lazy_loader

from solver.expr import deciders as _deciders

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

_deciders.engine = _sys.modules[__name__]
_deciders.operations = lambda: _import_module("solver.languages.operations")
