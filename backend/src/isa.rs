//! Cranelift's settings, and the description of the machine that we run on.

use std::sync::OnceLock;

use cranelift_codegen::isa::{Builder, OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable, Flags};

use crate::CompileError;

/// The settings of all our code. Object files need `pic`, and the JIT must not have it.
pub fn flags(pic: bool) -> Flags {
    flags_at("speed", pic)
}

/// The same target, compiled for without Cranelift's rewriting of the IR.
pub fn without_optimisation(isa: &dyn TargetIsa) -> OwnedTargetIsa {
    let flags = flags_at("none", isa.flags().is_pic());
    Builder::from_target_isa(isa).finish(flags).expect("the target has taken these settings before")
}

fn flags_at(opt_level: &str, pic: bool) -> Flags {
    let word = |truth| if truth { "true" } else { "false" };
    let mut builder = settings::builder();
    for (name, value) in [
        ("opt_level", opt_level),
        ("enable_verifier", word(cfg!(debug_assertions))),
        ("is_pic", word(pic)),
        // Nothing unwinds through our frames.
        ("unwind_info", "false"),
        // The pieces of a split function reach each other by tail calls, which need this.
        ("preserve_frame_pointers", "true"),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
    ] {
        builder.set(name, value).expect("Cranelift has this setting");
    }
    Flags::new(builder)
}

/// This machine, with all the features of its CPU.
pub fn host() -> Result<OwnedTargetIsa, CompileError> {
    static HOST: OnceLock<Result<OwnedTargetIsa, String>> = OnceLock::new();
    let detect = || cranelift_native::builder()?.finish(flags(false)).map_err(|error| error.to_string());
    HOST.get_or_init(detect).clone().map_err(CompileError::Unsupported)
}

/// Whether fused multiply-add is one instruction.
pub fn has_fma(isa: &dyn TargetIsa) -> bool {
    isa.has_native_fma()
}

/// Runs `compile` with enough stack for Cranelift, whose rewrite rules have large frames.
pub fn with_stack<T>(compile: impl FnOnce() -> T) -> T {
    const NEEDED: usize = 1 << 20;
    stacker::maybe_grow(NEEDED, 4 * NEEDED, compile)
}
