//! The `js` commands of Zephyr's shell. Scripts see nothing of them.
