# SPDX-License-Identifier: Apache-2.0

# Each of these builds on those before it.
gust_replace(regexp.c re-bytecode.c re-compiler.c re-parser.c)
gust_replace(regexp_literals.c js-lexer.c)
gust_replace(regexp_exec.c ecma-regexp-object.c)
gust_replace(regexp_methods.c ecma-builtin-regexp-string-iterator-prototype.c)
gust_replace(regexp_builtins.c ecma-builtin-regexp.c ecma-builtin-regexp-prototype.c)
gust_replace(regexp_strings.c ecma-builtin-string-prototype.c)
