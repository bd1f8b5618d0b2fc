//! For `zephyr/engine/replaced/numbers.c`.
