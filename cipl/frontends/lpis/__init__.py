"""The LPIS front end."""
