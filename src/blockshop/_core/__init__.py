"""The compiled kernels, on the widest vector path that the processor has, or on BLOCKSHOP_SIMD's."""

import os
import sys
from importlib import import_module
from importlib.util import find_spec

_native = import_module(f"{__name__}.baseline")
PATHS = ("baseline", "avx2") if _native.has_avx2() and find_spec(f"{__name__}.avx2") else ("baseline",)
PATH = os.environ.get("BLOCKSHOP_SIMD") or PATHS[-1]
if PATH not in PATHS:
    raise ImportError(f"BLOCKSHOP_SIMD={PATH}: this processor has only {', '.join(PATHS)}")
_native = import_module(f"{__name__}.{PATH}")
globals().update({name: value for name, value in vars(_native).items() if not name.startswith("_")})
sys.modules[f"{__name__}.paper"] = _native.paper
