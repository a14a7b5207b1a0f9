%{
#include <stdio.h> /* %} in a comment */
%}
%code requires { struct node; }
%define api.pure full
%union { int number; struct node *tree; }
%token <number> NUMBER 300 "a number"
%token IF ELSE
%type <tree> value
%precedence THEN
%precedence ELSE
%left '+' '-'
%nonassoc '<'
%start list
%expect 0
%%
list : %empty | list statement ;
statement
    : value[shown] ';' { printf("}%d\n", $shown); }
    | IF '(' value ')' statement %prec THEN
    | IF '(' value ')' statement ELSE statement
    | '{' { enter('}'); } list '}'
    | error '\n'
value: "a number" | value '+' value | value '-' value | value '<' value // no semicolon
%%
int main(void) { return yyparse(); }
