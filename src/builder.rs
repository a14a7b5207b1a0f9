//! What a program is compiled with: its inputs, constants, host functions, limits and options.

use std::fmt;
use std::sync::Arc;

use sdtc_backend::{Compiled, Options};
use sdtc_text::composed;
use sdtc_translate::code::Host;
use sdtc_translate::{Constant, Declared, Environment, Translation};

use crate::diagnostic::Source;
use crate::printer::Printer;
use crate::{Error, Formula, Instance, Type, Value};

/// The surroundings of a program. One builder can compile any number of texts.
///
/// ```
/// use sdtc::{Builder, Type, Value};
///
/// let builder = Builder::new()
///     .inputs(["height"])
///     .input("bounces", Type::Int)
///     .constant("damping", 0.5)
///     .max_steps(10_000);
/// let formula = builder.compile("var h = height; for _i in 0..bounces { h *= damping; } h")?;
/// assert_eq!(formula.run(&[8.0.into(), 3.into()])?, Some(Value::Float(1.0)));
/// assert!(formula.run(&[8.0.into(), i64::MAX.into()]).is_err());
/// # Ok::<(), sdtc::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Builder {
    name: Option<String>,
    inputs: Vec<(String, Type)>,
    constants: Vec<Constant>,
    hosts: Vec<Host>,
    options: Options,
    printer: Printer,
}

/// The names that a text takes from its caller, sorted: those that it declares with `input`, and
/// those that it uses without a declaration. Only a syntax error is an error here.
///
/// ```
/// let text = "let k = 2; k * width + cos(angle)";
/// let names = sdtc::free_names(text)?;
/// assert_eq!(names, ["angle", "width"]);
///
/// let formula = sdtc::Builder::new().inputs(&names).compile(text)?;
/// assert_eq!(formula.eval(&[0.0, 3.0])?, 7.0);
/// # Ok::<(), sdtc::Error>(())
/// ```
pub fn free_names(source: &str) -> Result<Vec<String>, Error> {
    Builder::new().free_names(source)
}

impl Builder {
    /// No inputs and no limits; `print` goes to standard output.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an input. Values are passed in the order in which inputs are added. A name is written
    /// without backticks, and a program's `input` declaration of it overrules the type.
    pub fn input(mut self, name: &str, ty: Type) -> Self {
        self.inputs.push((composed(name).into_owned(), ty));
        self
    }

    /// Adds float inputs.
    pub fn inputs(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        names.into_iter().fold(self, |builder, name| builder.input(name.as_ref(), Type::Float))
    }

    /// Adds a name whose value is known now, so that what depends on it is computed only once.
    pub fn constant(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.constants.push(Constant { name: composed(name).into_owned(), value: value.into().inner() });
        self
    }

    /// Adds a host function from `arity` floats to a float. Every call in the program is made, in
    /// order. A panic in it becomes a run-time error.
    ///
    /// ```
    /// use std::sync::atomic::{AtomicU32, Ordering};
    ///
    /// let tickets = AtomicU32::new(1);
    /// let formula = sdtc::Builder::new()
    ///     .function("ticket", 0, move |_| tickets.fetch_add(1, Ordering::Relaxed).into())
    ///     .compile("10 * ticket() + ticket()")?;
    /// assert_eq!(formula.eval(&[])?, 12.0);
    /// # Ok::<(), sdtc::Error>(())
    /// ```
    pub fn function(
        self,
        name: &str,
        arity: u32,
        call: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        self.host(Host { name: composed(name).into_owned(), arity, pure: false, call: Arc::new(call) })
    }

    /// Adds a host function whose result depends only on its arguments. A call may be made while
    /// compiling, shared with an equal one, or left out.
    ///
    /// ```
    /// let formula = sdtc::Builder::new()
    ///     .inputs(["t"])
    ///     .pure_function("lerp", 3, |a| a[0] + (a[1] - a[0]) * a[2])
    ///     .compile("lerp(10, 20, t)")?;
    /// assert_eq!(formula.eval(&[0.5])?, 15.0);
    /// # Ok::<(), sdtc::Error>(())
    /// ```
    pub fn pure_function(
        self,
        name: &str,
        arity: u32,
        call: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        self.host(Host { name: composed(name).into_owned(), arity, pure: true, call: Arc::new(call) })
    }

    fn host(mut self, host: Host) -> Self {
        self.hosts.push(host);
        self
    }

    /// Ends a run with an error after this many steps. A step is one round of a loop or one call
    /// of a program's function. Each run, row and call has the whole allowance.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.options.limits.steps = Some(steps);
        self
    }

    /// Ends a run with an error when its live arrays would take more bytes than this.
    ///
    /// ```
    /// let formula = sdtc::Builder::new().max_memory(1000).compile("let a = [0.0; 126]; len(a)")?;
    /// assert_eq!(formula.eval(&[]).unwrap_err().diagnostics()[0].code(), "memory-limit");
    /// # Ok::<(), sdtc::Error>(())
    /// ```
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.options.limits.memory = Some(bytes);
        self
    }

    /// Allows fused multiply-add, and multiplication by a reciprocal in place of division. Results
    /// may then differ in their last bits. Off by default.
    pub fn fast_math(mut self, allowed: bool) -> Self {
        self.options.fast_math = allowed;
        self
    }

    /// Sends each line that the program prints, without its line end, to `hook` in place of
    /// standard output. A panic in the hook becomes a run-time error.
    ///
    /// ```
    /// let (sender, lines) = std::sync::mpsc::channel();
    /// let formula = sdtc::Builder::new()
    ///     .on_print(move |line| sender.send(line.to_owned()).unwrap())
    ///     .compile(r#"print("half is", 1 / 2);"#)?;
    /// formula.run(&[])?;
    /// assert_eq!(lines.recv().unwrap(), "half is 0.5");
    /// # Ok::<(), sdtc::Error>(())
    /// ```
    pub fn on_print(mut self, hook: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.printer = Printer(Some(Arc::new(hook)));
        self
    }

    /// What diagnostics call the text, in place of `<text>`.
    ///
    /// ```
    /// let error = sdtc::Builder::new().source_name("tax.expr").compile("1 +").unwrap_err();
    /// assert!(error.to_string().starts_with("tax.expr:1:"));
    /// ```
    pub fn source_name(mut self, name: &str) -> Self {
        self.name = Some(name.to_owned());
        self
    }

    /// As [`free_names`], without this builder's constants. An input of the builder is listed if
    /// the text uses it.
    pub fn free_names(&self, source: &str) -> Result<Vec<String>, Error> {
        let translation = self.translate(source);
        // Unknown names are errors too, so it takes a reader that minds only the syntax to tell.
        if translation.program.is_none() && translation.free_names.is_empty() {
            sdtc_translate::rpn(source).map_err(|errors| Error::invalid(&self.source(source), errors))?;
        }
        Ok(translation.free_names)
    }

    /// Compiles a formula or program to native code.
    pub fn compile(&self, source: &str) -> Result<Formula, Error> {
        self.compile_with(source, self.options)
    }

    /// Compiles a program and runs its statements once, so that its functions can be called.
    pub fn instantiate(&self, source: &str, inputs: &[Value]) -> Result<Instance, Error> {
        Instance::new(self.compile_with(source, Options { exports: true, ..self.options })?, inputs)
    }

    fn compile_with(&self, text: &str, options: Options) -> Result<Formula, Error> {
        self.check_names()?;
        let Translation { program, diagnostics, .. } = self.translate(text);
        let source = self.source(text);
        let Some(program) = program else { return Err(Error::invalid(&source, diagnostics)) };
        let compiled = Compiled::new(program, options).map_err(Error::platform)?;
        Ok(Formula::new(compiled, source.locate(diagnostics), source, self.printer.clone()))
    }

    fn translate(&self, source: &str) -> Translation {
        let inputs: Vec<_> =
            self.inputs.iter().map(|(name, ty)| Declared { name, ty: ty.scalar() }).collect();
        let environment = Environment {
            inputs: &inputs,
            constants: &self.constants,
            hosts: &self.hosts,
            ..Environment::default()
        };
        sdtc_translate::translate(source, &environment)
    }

    fn source(&self, text: &str) -> Arc<Source> {
        Source::new(self.name.as_deref(), text)
    }

    /// Of two with one name, one would be ignored in silence.
    fn check_names(&self) -> Result<(), Error> {
        let inputs = self.inputs.iter().map(|(name, _)| name);
        let variables = inputs.chain(self.constants.iter().map(|constant| &constant.name));
        match doubled(variables).or_else(|| doubled(self.hosts.iter().map(|host| &host.name))) {
            Some(name) => Err(Error::usage("doubled-name", format!("the name `{name}` is given twice"))),
            None => Ok(()),
        }
    }
}

fn doubled<'a>(names: impl Iterator<Item = &'a String>) -> Option<&'a String> {
    let mut names: Vec<_> = names.collect();
    names.sort_unstable();
    names.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder")
            .field("inputs", &self.inputs)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
