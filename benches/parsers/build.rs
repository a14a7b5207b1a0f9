fn main() {
    lalrpop::process_src().unwrap();
    for name in ["reduced", "visited", "list"] {
        sdtc_parser_gen::build(format!("src/{name}.ag"));
    }
}
