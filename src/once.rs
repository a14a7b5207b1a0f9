//! From text to value on the stack machine.

use sdtc_translate::EvalError;

use crate::Error;
use crate::diagnostic::Source;
use crate::printer::Printer;

/// Evaluates a formula or program once, without generating code. An int or bool result comes as a
/// float, and `print` goes to standard output.
///
/// It sets no limit on steps or memory; for those, see [`Builder`](crate::Builder).
///
/// ```
/// assert_eq!(sdtc::eval("price * (1 + tax)", &[("price", 80.0), ("tax", 0.25)])?, 100.0);
/// assert_eq!(sdtc::eval("7 // 2", &[])?, 3.0);
/// # Ok::<(), sdtc::Error>(())
/// ```
pub fn eval(source: &str, inputs: &[(&str, f64)]) -> Result<f64, Error> {
    match sdtc_translate::evaluate(source, inputs, &mut Printer(None).writer()) {
        Ok(Some(value)) => Ok(value.to_float()),
        Ok(None) => Err(Error::no_value()),
        Err(EvalError::Invalid(diagnostics)) => Err(Error::invalid(&Source::new(None, source), diagnostics)),
        Err(EvalError::Fault(fault)) => Err(Error::fault(&Source::new(None, source), &fault)),
    }
}
