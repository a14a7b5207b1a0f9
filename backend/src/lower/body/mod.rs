//! Turns postfix code into the IR of one function. Each family of operations has a file of its own;
//! this one has what they share, and the loop over the instructions.

mod arrays;
mod branches;
mod calls;
mod emit;
mod facts;
mod float;
mod functions;
mod int;
mod loops;
mod operands;
mod pieces;
mod selects;
mod survey;
mod variables;
mod versions;

use cranelift_codegen::ir::{Block, FuncRef, StackSlot, Value};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::FuncId;
use rustc_hash::FxHashMap;
use sdtc_text::Span;
use sdtc_translate::code::{FunctionId, Instruction, Number, Op, Program};

pub use self::functions::{define_export, define_function, define_main};

use self::branches::{Branch, Shortcuts};
use self::calls::Inlining;
use self::facts::Facts;
use self::loops::NearLoop;
use self::operands::Operands;
use self::pieces::Labels;
use self::variables::Bindings;
use self::versions::Assumptions;
use super::plan::Plan;
use super::unit::{Effort, Unit};

/// A function whose IR is being built.
struct Body<'a, 'p> {
    unit: &'a mut Unit<'p>,
    program: &'p Program,
    plan: &'p Plan,
    builder: FunctionBuilder<'a>,
    /// The function of the program, whatever is inlined in it.
    function: FunctionId,
    /// The place of the current instruction.
    span: Span,
    /// Whether the current place can be reached.
    live: bool,
    effort: Effort,

    hidden: Hidden,
    operands: Operands,
    bindings: Bindings,
    facts: Facts,
    branches: Vec<Branch>,
    shortcuts: Shortcuts,
    loops: Vec<NearLoop>,
    labels: Option<Labels<'p>>,
    inlining: Inlining,
    /// Set in the quick version of a loop.
    assumptions: Option<Assumptions>,
    /// Set in the guard of a loop: where a check that fails goes, in place of a fault.
    fallback: Option<Block>,
    /// Set in a side of a conditional that has no branch: the bool without which a check does not count.
    only_if: Option<Value>,

    /// Where `Return` goes, once there is one.
    exit: Option<Join>,
    /// The block that leaves the function with the status that it is given.
    failure: Option<Block>,
    /// Memory for operands that are passed by address.
    scratch: Option<StackSlot>,
    references: FxHashMap<FuncId, FuncRef>,
}

/// The values that a function has beside its arguments, as far as it needs them.
#[derive(Clone, Copy, Default)]
struct Hidden {
    state: Option<Value>,
    room: Option<Value>,
    /// The address of the inputs, and the row, if they need not be loaded from the state.
    inputs: Option<Value>,
    row: Option<Value>,
}

/// A block where paths meet.
#[derive(Clone, Copy)]
struct Join {
    block: Block,
    reached: bool,
}

impl<'p> Body<'_, 'p> {
    /// Lowers code whose constructs all end in it.
    fn lower(&mut self, code: &'p [Instruction]) {
        self.lower_test(code);
        self.settle_shortcuts();
    }

    /// The same for code that leaves a bool to branch on.
    fn lower_test(&mut self, mut code: &'p [Instruction]) {
        while let [instruction, rest @ ..] = code {
            if !Shortcuts::are_taken_by(instruction.op) {
                self.settle_shortcuts();
            }
            self.span = instruction.span;
            code = match instruction.op {
                Op::Loop => self.while_loop(rest),
                Op::For(counter) => self.for_loop(counter, rest),
                Op::If(result) if let Some(after) = self.select(result, rest) => after,
                op => {
                    self.operation(op);
                    rest
                }
            };
        }
    }

    fn operation(&mut self, op: Op) {
        match op {
            Op::Const(value) => self.push_constant(value),
            Op::Input(input) => self.apply(|body, []| body.input(input)),
            Op::Load(variable) => self.load(variable),
            Op::Init(variable) => self.init(variable),
            Op::Store(variable) => self.store(variable),
            Op::Drop => self.operands.drop_value(),

            Op::Convert(conversion) => self.apply(|body, [a]| body.convert(conversion, a)),
            Op::Arith(arith, Number::Int) => self.apply(|body, [a, b]| body.int_arith(arith, a, b)),
            Op::Arith(arith, Number::Float) => self.apply(|body, [a, b]| body.float_arith(arith, a, b)),
            Op::Neg(Number::Int) => self.apply(|body, [a]| body.int_negate(a)),
            Op::Neg(Number::Float) => self.apply(|body, [a]| body.float_negate(a)),
            Op::Abs(Number::Int) => self.apply(|body, [a]| body.int_abs(a)),
            Op::Abs(Number::Float) => self.apply(|body, [a]| body.float_abs(a)),
            Op::Sign(Number::Int) => self.apply(|body, [a]| body.int_sign(a)),
            Op::Sign(Number::Float) => self.apply(|body, [a]| body.float_sign(a)),
            Op::PowWhole(exponent) => self.apply(|body, [x, _]| body.whole_power(x, exponent)),
            Op::Math(math) if math.arity() == 1 => self.apply(|body, [x]| body.math(math, x, None)),
            Op::Math(math) => self.apply(|body, [x, y]| body.math(math, x, Some(y))),
            Op::LogBase => self.apply(|body, [x, base]| body.log_base(x, base)),
            Op::Min(number, count) => self.reduce(count as usize, |body, a, b| body.least(number, a, b)),
            Op::Max(number, count) => self.reduce(count as usize, |body, a, b| body.greatest(number, a, b)),
            Op::Clamp(number) => self.apply(|body, [x, low, high]| {
                let raised = body.greatest(number, x, low);
                body.least(number, raised, high)
            }),
            Op::IsNan => self.apply(|body, [x]| body.is_nan(x)),
            Op::Truncate => self.apply(|body, [x]| body.truncate(x)),
            Op::Compare(comparison, scalar) => {
                self.apply(|body, [a, b]| body.compare(comparison, scalar, a, b))
            }
            Op::Not => self.not(),

            Op::If(result) => self.begin_if(result),
            Op::Else => self.begin_else(),
            Op::EndIf => self.end_if(),
            Op::Short(logic) => self.begin_short(logic),
            Op::EndShort(logic) => self.end_short(logic),
            Op::Break => self.leave_round(true),
            Op::Continue => self.leave_round(false),
            Op::Return => self.return_early(),
            Op::Loop | Op::While | Op::EndLoop | Op::For(_) | Op::EndFor => {
                unreachable!("a loop is lowered as a whole")
            }

            Op::Call(function) => self.call(function),
            Op::Host(host) => self.call_host(host),
            Op::Print(print) => self.print(print),

            Op::Fill(element) => self.fill(element),
            Op::List(element, count) => self.list(element, count as usize),
            Op::Release(count) => self.release(count),
            Op::Len => self.apply(|_, [_, length]| length),
            Op::Index(element) => self.apply(|body, place| body.element(element, place)),
            Op::Peek(element) => self.peek(element),
            Op::SetIndex(element) => self.set_element(element),

            Op::Note(_) => {}
        }
    }
}
