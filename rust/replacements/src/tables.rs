//! For `zephyr/engine/replaced/collections.c`.
