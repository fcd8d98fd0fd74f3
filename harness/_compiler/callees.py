"""The functions that compiled kernels call.

numba would optimise each one and make machine code of it, and do both again inside every caller. Here a callee is only
translated to LLVM's language, and the rest is left to the kernel that Python calls. That halves the wait.
"""

from collections.abc import Callable
from functools import cache
from inspect import iscode
from typing import Any, TypeVar

from numba import types
from numba.core import compiler, typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, type_callable

from lambertbench._compiler.fused import fma

Function = TypeVar("Function", bound=Callable[..., Any])

_UNNEEDED_PASSES = (
    untyped_passes.WithLifting,
    untyped_passes.RewriteDynamicRaises,
    untyped_passes.InlineInlinables,
    untyped_passes.FindLiterallyCalls,
    untyped_passes.LiteralUnroll,
    untyped_passes.LiteralPropagationSubPipelinePass,
    typed_passes.NopythonRewrites,
    typed_passes.AnnotateTypes,
)
_PASSES_FOR_INNER_FUNCTIONS = (untyped_passes.InlineClosureLikes, untyped_passes.MakeFunctionToJitFunction)


def callee(function: Function, inline: bool = False) -> Function:
    """Let compiled code call this function. There, dividing by zero gives infinity or NaN, not an exception."""
    stand_in(function, lambda *_given: function, inline=inline)
    return function


def stand_in(name: Callable[..., Any], choose: Callable[..., Any], *first: Any, inline: bool = False) -> None:
    """Where compiled code calls `name`, with arguments that begin with the types `first`, it gets `choose(*types)`."""

    class Template(AbstractTemplate):  # type: ignore[misc]
        key = name

        def generic(self, given: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            function = None if keywords else choose(*given)
            return function and _translated(function, given, inline).signature

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        found = _translated(choose(*signature.args), signature.args, inline)
        context.add_linking_libs([found.library, *found.library.needs()])
        return context.call_internal(builder, found.fndesc, signature, arguments)

    infer_global(name, types.Function(Template))
    lower_builtin(name, *first, types.VarArg(types.Any))(call)


@cache
def _translated(function: Callable[..., Any], given: tuple[Any, ...], inline: bool) -> Any:
    """Never with fastmath, which would optimise every rounding error away."""
    flags = compiler.Flags()
    flags.nrt = flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.error_model, flags.forceinline = "numpy", inline
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = _Unoptimised(target.codegen(), function.__qualname__)
    return compiler.compile_extra(typing, target, function, given, None, flags, {}, library, _FewerPasses)


class _Unoptimised(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True

    def needs(self) -> list[Any]:
        """Each comes after one that calls it, since the linker drops a function that nothing has called yet."""
        return list(dict.fromkeys(self._linking_libraries))


class _FewerPasses(compiler.CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        has_inner = any(map(iscode, self.state.func_id.code.co_consts))
        unneeded = _UNNEEDED_PASSES + (() if has_inner else _PASSES_FOR_INNER_FUNCTIONS)
        pipeline.passes = [each for each in pipeline.passes if each[0] not in unneeded]
        pipeline.finalize()
        return [pipeline]


type_callable(fma)(lambda _context: lambda a, b, c: types.float64(*[types.float64] * 3))
lower_builtin(fma, *[types.float64] * 3)(lambda _context, builder, _signature, terms: builder.fma(*terms))
