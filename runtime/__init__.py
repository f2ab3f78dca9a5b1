"""What native code calls, written in LLVM IR."""
