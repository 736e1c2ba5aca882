"""The compiled kernels, on the widest vector path that is built and can run, or on BLOCKSHOP_SIMD's."""

import os
import sys
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

_possible = ("baseline", "avx2") if import_module(f"{__name__}.cpu").has_avx2() else ("baseline",)
PATHS = tuple(path for path in _possible if find_spec(f"{__name__}.{path}"))
_ADVICE = "install blockshop again here, with CMAKE_ARGS=-DBLOCKSHOP_ALL_PATHS=ON for every vector path"
if not PATHS:
    raise ImportError(f"this build is for a processor with AVX2; {_ADVICE}")
PATH = os.environ.get("BLOCKSHOP_SIMD") or PATHS[-1]
if PATH not in PATHS:
    raise ImportError(
        f"BLOCKSHOP_SIMD={PATH}: this build and processor have only {', '.join(PATHS)}; {_ADVICE}"
    )

for _name, _value in vars(import_module(f"{__name__}.{PATH}")).items():
    if not _name.startswith("_"):
        globals()[_name] = _value
    if isinstance(_value, ModuleType):
        sys.modules[f"{__name__}.{_name}"] = _value
