// The syntax of While. After a change, run `tree-sitter generate` here and commit src/.

/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

const PRECEDENCE = { or: 1, and: 2, not: 3, comparison: 4, sum: 5, product: 6, prefix: 7 };

/** @param {RuleOrLiteral} item */
const parenthesizedList = (item) => seq('(', optional(seq(item, repeat(seq(',', item)))), ')');

module.exports = grammar({
  name: 'while',

  extras: ($) => [/[\s\u00A0\uFEFF]/, $.comment],
  word: ($) => $.identifier,
  supertypes: ($) => [$.statement, $.expression],
  reserved: {
    global: () =>
      'and array assert assume else false fn if not or print return skip true while write'.split(' '),
  },

  rules: {
    program: ($) => repeat(choice($.function_definition, $.statement)),

    function_definition: ($) =>
      seq('fn', field('name', $.identifier), field('parameters', $.parameters), field('body', $.block)),
    parameters: ($) => parenthesizedList($.identifier),

    statement: ($) =>
      choice(
        $.block,
        $.assignment,
        $.array_declaration,
        $.if_statement,
        $.while_statement,
        $.print_statement,
        $.assert_statement,
        $.assume_statement,
        $.return_statement,
        $.call_statement,
        $.skip_statement,
      ),

    block: ($) => seq('{', repeat($.statement), '}'),
    assignment: ($) =>
      seq(field('target', choice($.identifier, $.element)), choice(':=', '='), field('value', $.expression), ';'),
    array_declaration: ($) => seq('array', field('name', $.identifier), '[', field('length', $.expression), ']', ';'),
    if_statement: ($) =>
      prec.right(
        seq(
          'if',
          field('condition', $.expression),
          field('consequence', $.statement),
          optional(seq('else', field('alternative', $.statement))),
        ),
      ),
    while_statement: ($) => seq('while', field('condition', $.expression), field('body', $.statement)),
    print_statement: ($) => seq(choice('print', 'write'), field('value', $.expression), ';'),
    assert_statement: ($) => seq('assert', field('condition', $.expression), ';'),
    assume_statement: ($) => seq('assume', field('condition', $.expression), ';'),
    return_statement: ($) => seq('return', optional(field('value', $.expression)), ';'),
    call_statement: ($) => seq(field('value', $.call), ';'),
    skip_statement: () => seq('skip', ';'),

    expression: ($) =>
      choice($.number, $.boolean, $.identifier, $.element, $.call, $.parenthesized, $.unary, $.binary),

    element: ($) => seq(field('array', $.identifier), '[', field('index', $.expression), ']'),
    call: ($) => seq(field('function', $.identifier), field('arguments', $.arguments)),
    arguments: ($) => parenthesizedList($.expression),
    parenthesized: ($) => seq('(', field('value', $.expression), ')'),

    unary: ($) =>
      choice(
        prec(PRECEDENCE.prefix, seq(field('operator', choice('-', '!')), field('operand', $.expression))),
        prec(PRECEDENCE.not, seq(field('operator', 'not'), field('operand', $.expression))),
      ),

    binary: ($) => {
      /** @type {(precedence: number, ...operators: string[]) => Rule} */
      const level = (precedence, ...operators) =>
        prec.left(
          precedence,
          seq(field('left', $.expression), field('operator', choice(...operators)), field('right', $.expression)),
        );
      return choice(
        level(PRECEDENCE.or, 'or', '||'),
        level(PRECEDENCE.and, 'and', '&&'),
        level(PRECEDENCE.comparison, '=', '==', '!=', '<', '<=', '>', '>='),
        level(PRECEDENCE.sum, '+', '-'),
        level(PRECEDENCE.product, '*', '/', '%'),
      );
    },

    boolean: () => choice('true', 'false'),
    number: () => /[0-9]+/,
    identifier: () => /[\p{L}_][\p{L}0-9_]*/u,
    comment: () => /\/\/[^\r\n]*/,
  },
});
