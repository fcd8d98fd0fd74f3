"""What the compiled languages share.

`declarations` reads a routine's parameters from the compiler's own debugging data. The language's `Toolchain` writes
glue: a function that fills them from a row of doubles, makes the call and stores them back. `build` compiles and caches
that, and `routine` has a compiled loop work through the rows. The glue knows nothing of conventions, so one build
serves every guess.
"""
