"""Instances with known answers, and differential testing.

The public API is `__all__`, which comes from `__init__.pyi`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
