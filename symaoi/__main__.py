from symaoi.cli import main

raise SystemExit(main())
