//! Compiled programs, and the ways to run them.
#![allow(unused_variables)]

use std::io::Write;

use sdtc_translate::code::{Fault, FunctionId, Program, Value, Variable};

use crate::{CompileError, Options};

#[derive(Clone)]
pub struct Compiled;
pub struct Instance;
pub struct RowLoop;
#[derive(Debug)]
pub struct RowFault {
    pub row: usize,
    pub fault: Fault,
}
pub enum Argument<'a> {
    Scalar(Value),
    Ints(&'a [i64]),
    Floats(&'a [f64]),
    Bools(&'a [bool]),
    IntsMut(&'a mut [i64]),
    FloatsMut(&'a mut [f64]),
    BoolsMut(&'a mut [bool]),
}
impl Argument<'_> {
    pub fn fits(&self, parameter: &Variable) -> bool {
        todo!()
    }
}
impl Compiled {
    pub fn new(program: Program, options: Options) -> Result<Self, CompileError> {
        todo!()
    }
    pub fn program(&self) -> &Program {
        todo!()
    }
    pub fn options(&self) -> Options {
        todo!()
    }
    pub fn run(&self, inputs: &[u64], out: &mut dyn Write) -> Result<Option<Value>, Fault> {
        todo!()
    }
    pub fn eval_bare(&self, inputs: &[f64]) -> Option<f64> {
        todo!()
    }
    pub fn eval(&self, inputs: &[f64], out: &mut dyn Write) -> Result<f64, Fault> {
        todo!()
    }
    pub fn instantiate(&self, inputs: &[u64], out: &mut dyn Write) -> Result<Instance, Fault> {
        todo!()
    }
}
impl Instance {
    pub fn result(&self) -> Option<Value> {
        todo!()
    }
    pub fn program(&self) -> &Program {
        todo!()
    }
    pub fn call(
        &mut self,
        function: FunctionId,
        arguments: &mut [Argument],
        out: &mut dyn Write,
    ) -> Result<Option<Value>, Fault> {
        todo!()
    }
}
impl RowLoop {
    pub fn new(compiled: &Compiled) -> Result<Self, CompileError> {
        todo!()
    }
    pub fn run(&self, columns: &[&[f64]], results: &mut [f64], out: &mut dyn Write) -> Result<(), RowFault> {
        todo!()
    }
}
