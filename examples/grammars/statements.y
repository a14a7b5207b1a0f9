/* A small language of statements. Its one conflict, the dangling else, is declared. */
%{
#include <stdio.h>
%}
%union { int number; }
%token <number> NUMBER
%token NAME IF "if" ELSE "else" WHILE "while"
%type <number> value
%nonassoc '<'
%left '+' '-'
%left '*'
%precedence NEGATE
%expect 1
%%
statements: %empty | statements statement ;

statement: NAME '=' value ';'                  { printf("%d\n", $3); }
         | "if" '(' value ')' statement
         | "if" '(' value ')' statement "else" statement
         | "while" '(' value ')' statement
         | '{' { puts("a block begins"); } statements '}'
         | error ';'
         ;

value: value '<' value                         { $$ = $1 < $3; }
     | value '+' value                         { $$ = $1 + $3; }
     | value '-' value                         { $$ = $1 - $3; }
     | value '*' value                         { $$ = $1 * $3; }
     | '-' value %prec NEGATE                  { $$ = -$2; }
     | '(' value ')'                           { $$ = $2; }
     | NUMBER
     ;
