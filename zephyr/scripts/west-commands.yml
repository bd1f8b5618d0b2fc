west-commands:
  - file: zephyr/scripts/west_gust.py
    commands:
      - name: gust
        class: Gust
        help: run the gust command, such as `west gust new DIR`
