from cipl.cli.command import script

script()
