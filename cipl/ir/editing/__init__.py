"""Edits that many passes share: copying code, and building or repairing SSA form."""
