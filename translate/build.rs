//! Generates the two parsers from their attribute grammars.

fn main() {
    sdtc_parser_gen::build("src/language.ag");
    sdtc_parser_gen::build("src/polish/postfix.ag");
}
