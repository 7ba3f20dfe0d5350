from hts_py.cli import main

main()
