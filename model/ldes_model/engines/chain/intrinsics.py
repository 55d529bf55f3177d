"""Two LLVM intrinsics, stack allocation and a vectorisable maximum, for which numba's own versions are slow."""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

MAX_STORAGE_UNITS = 16  # a block on the stack has room for this number squared


@intrinsic
def _stack_block(_context: Any) -> Any:
    def allocate(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        return cgutils.alloca_once(builder, context.get_data_type(numba.float64), size=MAX_STORAGE_UNITS**2)

    return numba.types.CPointer(numba.float64)(), allocate


@intrinsic
def _fast_max(_context: Any, _left: Any, _right: Any) -> Any:
    def compare(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        signature = ir.FunctionType(ir.DoubleType(), [ir.DoubleType()] * 2)
        maxnum = cgutils.get_or_insert_function(builder.module, signature, "llvm.maxnum.f64")
        return builder.call(maxnum, arguments, fastmath=("fast",))

    return numba.float64(numba.float64, numba.float64), compare


# Allocates a block on the stack. Once its loops unroll, a block there lives in registers, which one on the heap cannot.
stack_block: Any = _stack_block
# `max`, in a form that lets the loop around it vectorise.
fast_max: Any = _fast_max
