//! The interpreter and the generated Rust take the same steps and compute the same values.

use cranelift_entity::{EntityRef, SecondaryMap};
use fastrand::Rng;
use sdtc_parser_gen::ag::Target;
use sdtc_parser_trials::{Observed, RANDOM, Subject, Trace, WRITTEN};
use sdtc_workbench::attributes::{Evaluation, Interpreter, Value};
use sdtc_workbench::parse::{Move, NodeKind, Parse};

use crate::sentences::Language;

#[test]
fn on_the_examples() {
    WRITTEN.iter().for_each(compare);
}

#[test]
fn on_random_grammars() {
    RANDOM.iter().for_each(compare);
}

fn compare(subject: &Subject) {
    let language = Language::new(subject.grammar);
    let (parse, interpreter) = (language.parser(), Interpreter::new(&language.grammar).unwrap());
    let mut rng = Rng::with_seed(1);
    let mut finished = 0;
    for size in 0..40 {
        let input = language.sentence(&mut rng, size).join(" ");
        let (parse, mut trace) = (parse(&input), Trace::default());
        let result = (subject.observe)(&input, &mut trace).unwrap();
        assert_eq!((subject.parse)(&input).unwrap(), result, "{}\n{input}", subject.grammar);
        compare_parses(&parse, &trace);
        let evaluation = interpreter.evaluate(parse.outcome.as_ref().unwrap(), &input);
        compare_values(&evaluation, &trace);
        finished += usize::from(evaluation.error.is_none());
    }
    assert!(finished >= 5, "too few sentences of this have a value:\n{}", subject.grammar);
}

fn compare_parses(parse: &Parse, trace: &Trace) {
    let shifted = parse
        .steps
        .iter()
        .filter_map(|step| if let Move::Shift(state) = step.action { Some(state.index()) } else { None });
    assert!(shifted.eq(trace.shifts.iter().map(|shift| shift.state)));
    let tree = parse.outcome.as_ref().unwrap();
    let reduced = tree.nodes().filter_map(|node| {
        if let NodeKind::Rule(rule) = tree[node].kind { Some((rule.index(), tree[node].span)) } else { None }
    });
    assert!(reduced.eq(trace.reductions.iter().map(|reduction| (reduction.rule.number, reduction.span))));
}

/// Compares each evaluation of an equation, in order, as far as the interpreter got.
fn compare_values(evaluation: &Evaluation<'_>, trace: &Trace) {
    let tree = evaluation.tree;
    let mut numbers = SecondaryMap::new();
    let inner = tree.nodes().filter(|&node| matches!(tree[node].kind, NodeKind::Rule(_)));
    inner.zip(0..).for_each(|(node, number)| numbers[node] = number);
    assert!(evaluation.error.is_some() || evaluation.order.len() == trace.values.len());
    for (computed, generated) in evaluation.order.iter().zip(&trace.values) {
        let equation = evaluation.equation(computed);
        let value = match (&equation.target, computed.value) {
            (Target::Check, _) => "()".to_owned(),
            (_, Value::Number(number)) => number.to_string().parse::<f64>().unwrap().to_string(),
            // These print otherwise in Rust; what is computed from them is compared.
            (_, Value::List(_) | Value::Map(_) | Value::Term(..)) => generated.value.clone(),
            _ if generated.value.starts_with("Some(") => {
                format!("Some({})", evaluation.json(computed.value).unwrap())
            }
            (_, value) => evaluation.json(value).unwrap(),
        };
        let (node, owner) = (numbers[computed.node], numbers[computed.owner]);
        assert_eq!(
            &Observed { node, owner, equation: equation.text.clone(), value },
            generated,
            "{}",
            evaluation.input
        );
    }
}
