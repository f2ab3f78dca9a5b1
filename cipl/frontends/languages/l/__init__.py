"""The L front end."""
