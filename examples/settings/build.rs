fn main() {
    sdtc_parser_gen::build("src/settings.ag");
}
