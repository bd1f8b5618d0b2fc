//! For `zephyr/engine/replaced/regexp.c`.
