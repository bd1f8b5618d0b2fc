#!/usr/bin/env gust
// Saved with a byte-order mark, a #! line and CRLF.
// require("./broken") is in a comment, so that file must not be compiled.
const name = ["./comp", "uted"].join("");
const text = `é
😀`;
process.exit(require(name) === text && require("./with space/helper") === 2 ? 0 : 1);
