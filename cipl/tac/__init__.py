"""Three-address code: its emitter, its reader and the machine that runs it."""
