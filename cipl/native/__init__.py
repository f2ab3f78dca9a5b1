"""Native code: IR to LLVM, the JIT, object files and the code cache."""
