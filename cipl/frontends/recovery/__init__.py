"""Repair tokens that do not parse. Start at `recover`. A correct program loads none of this."""
