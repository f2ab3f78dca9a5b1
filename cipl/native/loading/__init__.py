"""Machine code in this process, in the cache and in an executable."""
