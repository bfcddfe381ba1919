; Where two patterns capture one node, the later wins.

(identifier) @variable

(parameters (identifier) @variable.parameter)

(function_definition name: (identifier) @function)

(call function: (identifier) @function.call)

((call function: (identifier) @function.builtin)
  (#any-of? @function.builtin "input" "oddNatInput" "evenNatInput"))

(number) @number

(boolean) @boolean

(comment) @comment

["array" "assert" "assume" "print" "skip" "write"] @keyword

"fn" @keyword.function

"return" @keyword.return

["if" "else"] @keyword.conditional

"while" @keyword.repeat

["and" "or" "not"] @keyword.operator

[":=" "=" "==" "!=" "<" "<=" ">" ">=" "+" "-" "*" "/" "%" "!" "&&" "||"] @operator

["(" ")" "[" "]" "{" "}"] @punctuation.bracket

["," ";"] @punctuation.delimiter
