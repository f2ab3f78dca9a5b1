"""The CC-2020-2 front end."""
