//! For `zephyr/engine/replaced/dates.c`.
