"""The first three deliveries, which are judged by their error messages."""
