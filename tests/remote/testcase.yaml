common:
  tags: gust
  platform_allow: native_sim/native/64
  timeout: 900
  harness: pytest
tests:
  gust.remote.serial:
    harness_config:
      pytest_root:
        - test_shell.py
        - test_push.py
        - test_rollback.py
        - test_recovery.py
        - test_storage.py
  gust.remote.endurance:
    filter: GUST_SLOW
    harness_config:
      pytest_root:
        - test_endurance.py
  gust.remote.network:
    extra_args:
      - EXTRA_CONF_FILE=network.conf
      - WITH_KEY=y
    harness_config:
      pytest_root:
        - test_network.py
        - test_logging.py
        - test_replay.py
        - test_options.py
        - test_first_release.py
