"""The texts behind `--explain`."""
