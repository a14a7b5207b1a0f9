//! Puts the parser's syntax errors into words, and guesses at what their author meant.

use sdtc_lexer::{Token, explain_stray, lex};
use sdtc_parser_runtime::{Edit, SyntaxError, SyntaxErrors, Terminal};
use sdtc_text::{Diagnostic, Span};

use crate::builtin::Builtin;
use crate::pipeline::too_many;

pub const CODE: &str = "syntax";

/// Terminals that are named together when all of them could follow.
struct Group {
    words: &'static str,
    members: &'static [&'static str],
}

const GROUPS: [Group; 6] = [
    Group {
        words: "a statement",
        members: &["let", "var", "input", "fn", "while", "for", "break", "continue", "return"],
    },
    Group {
        words: "an expression",
        members: &["NAME", "NUMBER", "TEXT", "true", "false", "(", "[", "{", "if", "+", "-", "!", "not"],
    },
    Group {
        words: "an operator",
        members: &["+", "-", "*", "/", "//", "%", "^", "and", "or", "?", "==", "!=", "<", "<=", ">", ">="],
    },
    Group { words: "an arithmetic operator", members: &["+", "-", "*", "/", "//", "%", "^"] },
    Group { words: "a comparison", members: &COMPARISONS },
    Group { words: "an assignment", members: &["=", "+=", "-=", "*=", "/="] },
];

const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

pub fn explain(source: &str, errors: &SyntaxErrors) -> Vec<Diagnostic> {
    let explained = errors.iter().map(|error| match error.found {
        Some(found) => unexpected(source, error, found),
        None => explain_stray(source, error.span),
    });
    explained.chain(errors.is_cut_short().then(|| too_many(true))).collect()
}

fn unexpected(source: &str, error: &SyntaxError, found: Terminal) -> Diagnostic {
    let message = match &source[error.span.range()] {
        _ if found.is_end() => "the program ends too early".to_owned(),
        text if found.is_literal || text.len() <= 40 && !text.starts_with('`') => {
            format!("unexpected `{text}`")
        }
        _ => format!("unexpected {}", found.words.trim_start_matches("a ")),
    };
    let mut diagnostic =
        Diagnostic::error(CODE, message).label(error.span, format!("expected {}", describe(&error.expected)));
    if let Some(opening) = error.unclosed {
        diagnostic =
            diagnostic.label(opening.span, format!("this `{}` is not closed", opening.terminal.name));
    }
    Diagnostic {
        help: advice(source, error, found).map(str::to_owned).or_else(|| repair(source, error)),
        ..diagnostic
    }
}

/// The terminals in words, with whole groups named at once.
fn describe(expected: &[Terminal]) -> String {
    let mut words = Vec::new();
    let mut named: Vec<&str> = Vec::new();
    for group in &GROUPS {
        let whole =
            group.members.iter().all(|member| expected.iter().any(|terminal| terminal.name == *member));
        if whole && !group.members.iter().all(|member| named.contains(member)) {
            words.push(group.words);
            named.extend(group.members);
        }
    }
    let others = expected.iter().filter(|terminal| !named.contains(&terminal.name));
    words.extend(others.map(|terminal| if terminal.is_end() { "the end" } else { terminal.words }));
    match words.split_last() {
        Some((last, [])) => (*last).to_owned(),
        Some((last, before)) => format!("{} or {last}", before.join(", ")),
        None => "nothing".to_owned(),
    }
}

/// Help for the mistakes that habits from mathematics and from other languages cause.
fn advice(source: &str, error: &SyntaxError, found: Terminal) -> Option<&'static str> {
    let expects = |name| error.expected.iter().any(|terminal| terminal.name == name);
    let before = error.previous.map_or("", |lexeme| lexeme.terminal.name);
    let before_span = error.previous.map_or(Span::default(), |lexeme| lexeme.span);
    let gap = source.get(before_span.end as usize..error.span.start as usize).unwrap_or_default();
    let same_line = !gap.contains(['\n', '\r']);
    let word_before = &source[before_span.range()];
    Some(match (before, found.name) {
        (_, found) if COMPARISONS.contains(&found) && expects("and") => {
            "comparisons do not chain: join them with `and`, as in `a < b and b < c`"
        }
        (_, "=") if expects("==") => "to compare, write `==`",
        ("NAME", "NAME" | "NUMBER") if same_line && let Some(advice) = for_leading_word(word_before) => {
            advice
        }
        _ if expects("{") && expects("*") && !gap.is_empty() => {
            "the body of an `if` or a loop stands in `{` and `}`"
        }
        ("NAME", "NAME") if same_line && expects("*") => {
            "to multiply, write `*` between them; a name with a space stands in backticks"
        }
        ("NUMBER" | "NAME" | ")" | "]", "NUMBER" | "NAME" | "(") if same_line && expects("*") => {
            "to multiply, write `*` between them"
        }
        (_, "if") if same_line && expects("?") && !only_inserts(error, ";") => {
            "write `c ? a : b` for `a if c else b`"
        }
        (_, "//") | ("/", "*") if !expects("//") => "a comment starts with `#`",
        ("NUMBER", ",") if gap.is_empty() && digit_follows(source, error.span) => "the decimal sign is `.`",
        ("+" | "-", ";" | ")" | "}") if source[..before_span.start as usize].ends_with(before) => {
            "write `+= 1` or `-= 1`"
        }
        (_, "!") if gap.is_empty() && expects("*") => "`!` means `not`, and stands before its operand",
        (_, word)
            if word.bytes().all(|byte| byte.is_ascii_lowercase()) && expects("NAME") && !expects("(") =>
        {
            "this is a keyword; as a name it stands in backticks"
        }
        _ => return None,
    })
}

/// Help for a name that an operand follows at once.
fn for_leading_word(word: &str) -> Option<&'static str> {
    match word {
        "def" | "function" | "func" => Some("a function starts with `fn`"),
        "const" | "int" | "float" | "double" | "bool" => Some("a declaration starts with `let` or `var`"),
        "mut" => Some("a variable is declared with `var`"),
        "elif" => Some("write `else if`"),
        _ => Builtin::named(word).map(|_| "a function's arguments stand in round brackets, as in `sin(x)`"),
    }
}

fn digit_follows(source: &str, comma: Span) -> bool {
    lex(source, comma.end as usize)
        .next()
        .is_some_and(|next| next.token == Token::Number && next.span.start == comma.end)
}

fn only_inserts(error: &SyntaxError, name: &str) -> bool {
    matches!(error.repair[..], [Edit::Insert { terminal, .. }] if terminal.name == name)
}

/// The parser's repair as help, if it only adds or removes punctuation. Any other is one guess among many.
fn repair(source: &str, error: &SyntaxError) -> Option<String> {
    const PUNCTUATION: [&str; 8] = [";", ",", ")", "]", "}", "(", "{", ":"];
    let inserted = error.repair.iter().map(|edit| match edit {
        Edit::Insert { terminal, .. } if PUNCTUATION.contains(&terminal.name) => Some(terminal.name),
        _ => None,
    });
    match (inserted.collect::<Option<String>>(), &error.repair[..]) {
        (Some(text), [_, ..]) => Some(format!("is `{text}` missing?")),
        (None, [Edit::Delete { span }]) if PUNCTUATION.contains(&&source[span.range()]) => {
            Some(format!("is this `{}` one too many?", &source[span.range()]))
        }
        _ => None,
    }
}
