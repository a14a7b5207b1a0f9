//! An explanation as a page: the report on the language's own grammar, with the recorded
//! translation in its stepper.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::io::Write;
use std::path::Path;

use sdtc_parser_gen::ag;
use sdtc_parser_gen::cfg::Grammar;
use sdtc_text::Diagnostic;
use sdtc_translate::explain::{self, Explanation, Node, Step};
use sdtc_workbench::lr::{Analysis, Growth, Method};
use sdtc_workbench::page::{self, Equation, Move, Name, Opening, Page, Run, Scopes, SymbolTable, Value};

use super::Part;
use super::view::View;
use crate::failure::Outcome;
use crate::source::{Source, is_dash};

pub fn write(
    out: &mut dyn Write,
    view: &View,
    source: &Source,
    diagnostics: &[Diagnostic],
    first: Option<Part>,
) -> Outcome {
    let Explanation { nodes, steps, is_accepted, .. } = view.explanation;
    page::check_steps(nodes.len() + steps.len()).map_err(|error| source.reject(&[error]))?;
    let attributed = ag::read(explain::GRAMMAR).0.expect("the compiler was built from it");
    let page = Analysis::new(attributed.grammar(), Method::Lalr, Growth::default()).and_then(Page::lr);
    let mut page = page.expect("the language's grammar is within all limits");
    page.add_equations(&attributed);
    page.add_run(run(view, attributed.grammar()));
    page.add_diagnostics(&source.name, &source.text, diagnostics);
    if *is_accepted {
        page.add_scopes(scopes(view));
    }
    page.open_at(match first {
        None | Some(Part::Trace) => Opening::Parse,
        Some(Part::Tokens) => Opening::Tokens,
        Some(Part::Tree) => Opening::Tree,
        Some(Part::Attributes) => Opening::Attributes,
        Some(Part::Scopes) => Opening::Scopes,
    });
    let file = source.path.as_deref().filter(|path| !is_dash(path)).and_then(Path::file_name);
    let title = file.map_or_else(|| explain::excerpt(&source.text).into(), OsStr::to_string_lossy);
    Ok(page.write(out, &title)?)
}

fn run<'a>(view: &View<'a>, grammar: &Grammar) -> Run<'a> {
    let explanation = view.explanation;
    let terminals: HashMap<_, _> = grammar.terminals().map(|it| (grammar.name(it), it)).collect();
    let tokens = explanation.tokens.iter().map(|it| (it.terminal.map(|name| terminals[name]), it.span));
    let made = |node: &Node| node.rule.map_or(Move::Read, |rule| Move::Apply(rule.number));
    let last = if explanation.is_accepted { Move::Accept } else { Move::Error };
    let value = |step: &'a Step| {
        let explain::Equation { name, kind, text, is_supplied, .. } = *step.equation;
        Value {
            node: step.node.as_u32(),
            owner: step.owner.as_u32(),
            equation: Equation { name, kind, text, is_supplied },
            shown: step.value.to_string(),
            reads: explanation.sources(step.node, step.equation).map(|read| read.as_u32()).collect(),
        }
    };
    Run {
        text: view.source,
        tokens: tokens.collect(),
        moves: explanation.nodes.values().map(made).chain([last]).collect(),
        values: explanation.steps.values().map(value).collect(),
        output: Vec::new(),
    }
}

fn scopes<'a>(view: &View<'a>) -> Scopes<'a> {
    let names = &view.explanation.names;
    let name =
        |it: &explain::Entry| Name { text: it.declaration(), declared: it.declared, uses: it.uses.clone() };
    let table = |(number, table): (usize, &explain::SymbolTable)| SymbolTable {
        title: view.table_title(number),
        children: table.children.clone(),
        names: table.entries.iter().map(name).collect(),
    };
    let tables = names.tables.iter().enumerate().map(table).collect();
    Scopes { source: view.source, tables, undeclared: names.unknown.clone() }
}
