"""The C-IPL front end."""
