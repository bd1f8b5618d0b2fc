reserved: true
modules:
  board: module
globals:
  Board: constructor
cached: [BOARD]
