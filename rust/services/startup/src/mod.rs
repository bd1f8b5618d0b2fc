//! Starts scripts from the volume, for the shell and uploads. Scripts see nothing of it.
