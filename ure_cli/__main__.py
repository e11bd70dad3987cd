from ure_cli.main import main

main()
