from xl_drip.cli import main

if __name__ == "__main__":
    main()
