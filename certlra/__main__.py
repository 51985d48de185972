from certlra.cli.main import run

run()
