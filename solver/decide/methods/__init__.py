"""One file or folder for each method, under the name that `--method` takes.

`__init__.pyi` names each method's planners. They load on first use, so a DIME question loads no other method.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
