//! Gives each nonterminal the attributes that `%syn`, `%inh` and `%thread` declare for it.

use sdtc_text::{Diagnostic, MAX_DIAGNOSTICS};

use super::symbols::Symbols;
use super::syntax::{AttributeDeclaration, File, Flow, Name};
use super::{AttributeData, Attributes, has_error, suggesting};
use crate::cfg::{Nonterminal, Symbol};

/// The most attributes of one nonterminal; a thread counts as two.
pub const MAX_ATTRIBUTES: usize = 128;

pub(super) fn declare(
    file: &File,
    symbols: &Symbols,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Attributes> {
    let mut attributes = Attributes::default();
    let mut errors = Vec::new();
    for declaration in &file.attributes {
        if declaration.name.text == "span" {
            let error = Diagnostic::error("reserved-attribute", "every symbol has a `span` already");
            errors.push(error.label(declaration.name.span, "choose another name"));
            continue;
        }
        for name in &declaration.owners {
            if errors.len() < MAX_DIAGNOSTICS {
                let refusal = match symbols.by_name.get(&name.text) {
                    Some(&Symbol::Nonterminal(owner)) => {
                        add(&mut attributes, declaration, name, owner, symbols)
                    }
                    _ => Some(no_nonterminal(name, symbols)),
                };
                errors.extend(refusal);
            }
        }
    }
    diagnostics.extend(errors);
    (!has_error(diagnostics)).then_some(attributes)
}

fn no_nonterminal(name: &Name, symbols: &Symbols) -> Diagnostic {
    let Name { text, span } = name;
    if symbols.by_name.contains_key(text) {
        return Diagnostic::error(
            "not-a-nonterminal",
            format!("the token `{text}` cannot be given attributes"),
        )
        .label(*span, "here")
        .help(format!("a token has `{text}.text` and `{text}.span`"));
    }
    let error = Diagnostic::error("unknown-symbol", format!("unknown symbol `{text}`"))
        .label(*span, "it has no rules");
    suggesting(error, text, symbols.by_name.keys().map(String::as_str))
}

/// Adds the attribute, or says why not.
fn add(
    attributes: &mut Attributes,
    declaration: &AttributeDeclaration,
    owner_name: &Name,
    owner: Nonterminal,
    symbols: &Symbols,
) -> Option<Diagnostic> {
    let AttributeDeclaration { flow, name, ty, .. } = declaration;
    let full_name = format!("{}.{}", owner_name.text, name.text);
    let directions: &[bool] = match flow {
        Flow::Inherited => &[true],
        Flow::Synthesized | Flow::Collected => &[false],
        Flow::Threaded => &[true, false],
    };
    if let Some(first) =
        [true, false].into_iter().find_map(|inherited| attributes.find(owner, &name.text, inherited))
    {
        let error = Diagnostic::error("duplicate-attribute", format!("`{full_name}` is declared twice"));
        return Some(error.label(owner_name.span, "again here").label(attributes[first].span, "first here"));
    }
    if directions[0] && owner == symbols.grammar.start() {
        let message = format!(
            "`{full_name}` has nowhere to come from, since `{}` is the start symbol",
            owner_name.text
        );
        let help =
            format!("start with a rule that gives it: `Top -> {} {{ {full_name} = …; }} ;`", owner_name.text);
        return Some(Diagnostic::error("inherited-start", message).label(owner_name.span, "here").help(help));
    }
    if attributes.of(owner).len() + directions.len() > MAX_ATTRIBUTES {
        let message = format!("`{}` is over the limit of {MAX_ATTRIBUTES} attributes", owner_name.text);
        return Some(
            Diagnostic::error("grammar-too-large", message)
                .label(owner_name.span, "the limit is passed here"),
        );
    }
    for &is_inherited in directions {
        let attribute = attributes.data.push(AttributeData {
            name: name.text.clone(),
            owner,
            index: attributes.of[owner].len(),
            is_inherited,
            is_thread: *flow == Flow::Threaded,
            is_collected: *flow == Flow::Collected,
            ty: ty.clone(),
            span: name.span,
        });
        attributes.of[owner].push(attribute);
    }
    None
}
