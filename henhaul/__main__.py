from henhaul.cli import main

main()
