//! `sdtc table` on files as people save them.

use crate::table::{column, table};

const PLAIN: &str = "name,größe\ncafé,1.5\nthé,-2\n";
const DOUBLED: &str = "name,größe,d\ncafé,1.5,3.0\nthé,-2,-4.0\n";
const DOUBLE: &str = "d = 2 * größe";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The cells of the column that is added, as the copy of the column `x`.
fn copies(data: &str, flags: &[&str]) -> Vec<String> {
    let written = table(data, &[&["--column", "copy = x"], flags].concat()).ok();
    let rows = written.lines().zip(data.lines()).skip(1);
    rows.map(|(new, old)| new[old.len() + 1..].to_owned()).collect()
}

#[test]
fn encodings_line_ends_and_blank_rows_change_nothing() {
    let marked = format!("\u{feff}{PLAIN}");
    let encoded = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        PLAIN.chars().map(|character| character as u8).collect(),
    ];
    let rewritten = [
        marked,
        PLAIN.replace('\n', "\r\n"),
        PLAIN.replace('\n', "\r"),
        PLAIN.trim_end().to_owned(),
        format!("\n{}\u{1a}", PLAIN.replace('\n', "\n\n  \n,\n")),
        format!("```csv\n{PLAIN}```\n"),
        format!("sep=,\r\n{PLAIN}"),
    ];
    for data in encoded.into_iter().chain(rewritten.map(String::into_bytes)) {
        let run = column(&data, DOUBLE);
        assert_eq!((run.stderr.as_str(), run.stdout.as_str()), ("", DOUBLED), "{}", data.escape_ascii());
    }
}

#[test]
fn other_encodings_are_named() {
    assert_eq!(
        table(b"\xe8as\n1\n", &["--encoding", "windows-1250", "--column", "t = čas"]).ok(),
        "čas,t\n1,1.0\n"
    );
    let stray = ["x,note\n1,é\n", &"2,plain text\n".repeat(30_000)].concat();
    column([stray.as_bytes(), b"3,\xe9\n"].concat(), "y = x")
        .fails(1, &["line 30003", "UTF-8", "--encoding"]);
    column(b"PK\x03\x04\x14\0\0\0", "y = x").fails(1, &["not text", "save the table as CSV"]);
}

#[test]
fn names_match_however_their_accents_are_stored() {
    let decomposed = |text: &str| text.replace('ö', "o\u{308}");
    assert_eq!(column(decomposed(PLAIN), DOUBLE).ok(), decomposed(DOUBLED));
    assert_eq!(column(PLAIN, &decomposed(DOUBLE)).ok(), DOUBLED);
}

#[test]
fn separators_are_found_and_kept() {
    for separator in ["\t", ";", "|"] {
        assert_eq!(column(PLAIN.replace(',', separator), DOUBLE).ok(), DOUBLED.replace(',', separator));
    }
    assert_eq!(copies("size, in m;x\n1,5;2,5\n", &[]), ["2,5"]);
    assert_eq!(copies("a x\n1 2\n", &["--separator", "space"]), ["2.0"]);
    column("a,b;c\n1,2;3\n", "y = 1").fails(1, &["`--separator ','`", "`--separator ';'`"]);
}

#[test]
fn padding_is_ignored_and_kept() {
    assert_eq!(copies("name , x \nbolt , \u{a0}1.5\t\n \"nut, M4\" , \" 2 \" \n", &[]), ["1.5", "2.0"]);
}

#[test]
fn the_decimal_sign_is_found_and_kept() {
    let cases: [(&str, &[&str], &[&str]); 10] = [
        ("a;x\n1;1,234\n", &[], &["1,234"]),
        ("a;x\n1;1.234\n1;0.5\n", &[], &["1.234", "0.5"]),
        ("a;x\n1;2\n", &[], &["2,0"]),
        ("a;x\n1.5;2\n", &[], &["2.0"]),
        ("a\tx\n1\t−1,5e-7\n", &[], &["-1,5e-07"]),
        ("a,x\n1,\"1,5\"\n", &[], &["\"1,5\""]),
        ("a,x\n1,\"12,000\"\n1,\"1,234.5\"\n", &[], &["12000.0", "1234.5"]),
        ("a;x\n1;12.000\n1;1.234,5\n1;1\u{a0}000\n", &[], &["12000,0", "1234,5", "1000,0"]),
        ("a;x\n1;1.234\n", &["--decimal", "comma"], &["1234,0"]),
        ("x\n1,5\n", &["--decimal", ","], &["1,5"]),
    ];
    for (data, flags, wanted) in cases {
        assert_eq!(copies(data, flags), wanted, "{data}");
    }
}

#[test]
fn a_doubtful_decimal_sign_is_never_guessed() {
    let cases = [
        ("a;x\n1;1.234\n", "line 2"),
        ("a,x\n1,\"1,234\"\n", "line 2"),
        ("a;x\n1;1,5\n1;2.125\n", "line 3"),
        ("a;x\n1;1.5\n1;2,5\n", "line 3"),
        ("x\n1,5\n", "line 2"),
    ];
    for (data, line) in cases {
        column(data, "y = x").fails(1, &[line, "--decimal"]);
    }
}

#[test]
fn text_above_the_header_is_left_out_with_a_warning() {
    for above in
        ["Sizes; all of them\n\n", "Sizes,\n,\n", "Exported,2024-05-01\nBy,Sales\n", "# a\n# b, c, d\n"]
    {
        let run = column(format!("{above}{PLAIN}"), DOUBLE);
        assert!(run.stderr.contains("line 3 is taken as the header"), "{above}{}", run.stderr);
        assert_eq!(run.ok(), DOUBLED);
    }
    let run = table(format!("\"größe\r\ngröße,b\n{PLAIN}"), &["--header-line", "3", "--column", DOUBLE]);
    assert_eq!((run.stderr.as_str(), run.stdout.as_str()), ("", DOUBLED));
}

#[test]
fn a_row_of_data_is_not_taken_for_the_header() {
    column("axis,length\nx,1\ny,2\n", "d = x").fails(1, &["`axis`, `length`"]);
    assert_eq!(column(",a,b\n0,p,q\n1,r,s\n", "c = 1").ok(), ",a,b,c\n0,p,q,1\n1,r,s,1\n");
}

#[test]
fn ragged_rows() {
    let run = column("x,a,b\n1,2\n3,4,5,,\n", "y = x");
    assert!(run.stderr.contains("line 2: the row has fewer cells"), "{}", run.stderr);
    assert_eq!(run.ok(), "x,a,b,y\n1,2,,1.0\n3,4,5,3.0\n");
    column("x,a\n1,2\n3,4,5\n", "y = x").fails(1, &["line 3", "3 cells"]);
}

#[test]
fn files_that_hold_no_table() {
    assert_eq!(column("x,y\n", "s = x + y").ok(), "x,y,s\n");
    column("", "y = x").fails(1, &["no header"]);
    table("x\n1\n", &["--header-line", "9"]).fails(1, &["no header at line 9"]);
    column("x,a\n1,2\n3,\"open\n4,5\n", "y = x").fails(1, &["line 3", "not closed"]);
    column("\"x,a\n1,2\n", "y = x").fails(1, &["line 1", "not closed"]);
}

#[test]
fn a_stray_quote_swallows_no_rows_and_makes_no_number() {
    for later in ["\"c\"", "\"c, d\"", "5\" nail"] {
        column(format!("x,a\n1,\"open\n2,{later}\n3,d\n"), "y = x").fails(1, &["line 2", "not closed"]);
    }
    column("x\n\"1\"2\n", "y = x").fails(1, &["line 2", "`\"1\"2` is not a number"]);
    let kept = "x,a\n1,\"Big\" bolt\n2,\"a\n\"\"b\"\"\" \n";
    assert_eq!(column(kept, "y = x").ok(), "x,a,y\n1,\"Big\" bolt,1.0\n2,\"a\n\"\"b\"\"\" ,2.0\n");
}

#[test]
fn a_lone_column_keeps_its_quoted_empty_cells() {
    assert_eq!(column("x\n1\n\"\"\n\n2\n", "y = x").ok(), "x,y\n1,1.0\n\"\",\n2,2.0\n");
}

#[test]
fn white_space_in_a_heading_is_one_space() {
    for heading in ["\"unit\nprice\"", "\"unit \r\nprice\"", "unit\u{a0}price", "unit  price"] {
        let data = format!("Prices\n{heading},n\n2,3\n");
        assert_eq!(column(data, "t = `unit price` * n").ok(), format!("{heading},n,t\n2,3,6.0\n"));
    }
    assert_eq!(column("a  b\n2\n", "t = `a  b`").ok(), "a  b,t\n2,2.0\n");
    column("Price (€)\n2\n", "t = Price").fails(1, &["`Price (€)`", "backticks"]);
}
