//! The one table of built-in functions from floats to a float.
//!
//! Each is the C library's function of that name, because built executables call that one, and
//! all engines must agree to the bit.

/// The code of a [`Math`] function.
#[derive(Clone, Copy, Debug)]
pub enum MathFunction {
    Unary(extern "C" fn(f64) -> f64),
    Binary(extern "C" fn(f64, f64) -> f64),
}

macro_rules! math {
    (unary { $($unary:ident $unary_name:ident)* } binary { $($binary:ident $binary_name:ident)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Math {
            $($unary,)*
            $($binary,)*
        }

        #[allow(unsafe_code)]
        mod c {
            // SAFETY: these are C99's signatures, and each function is defined for all doubles.
            unsafe extern "C" {
                $(pub safe fn $unary_name(x: f64) -> f64;)*
                $(pub safe fn $binary_name(x: f64, y: f64) -> f64;)*
            }
        }

        impl Math {
            pub const ALL: &[Self] = &[$(Self::$unary,)* $(Self::$binary,)*];

            /// The name in the language, and in the C library.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$unary => stringify!($unary_name),)*
                    $(Self::$binary => stringify!($binary_name),)*
                }
            }

            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $(stringify!($unary_name) => Some(Self::$unary),)*
                    $(stringify!($binary_name) => Some(Self::$binary),)*
                    _ => None,
                }
            }

            #[inline]
            pub fn function(self) -> MathFunction {
                match self {
                    $(Self::$unary => MathFunction::Unary(c::$unary_name),)*
                    $(Self::$binary => MathFunction::Binary(c::$binary_name),)*
                }
            }
        }
    };
}

math! {
    unary {
        Floor floor  Ceil ceil  Trunc trunc  Round round
        Sqrt sqrt  Cbrt cbrt  Exp exp  Expm1 expm1
        Log log  Log2 log2  Log10 log10  Log1p log1p
        Sin sin  Cos cos  Tan tan  Asin asin  Acos acos  Atan atan
        Sinh sinh  Cosh cosh  Tanh tanh  Asinh asinh  Acosh acosh  Atanh atanh
        Erf erf  Erfc erfc
    }
    binary {
        Pow pow  Hypot hypot  Atan2 atan2
    }
}

impl Math {
    pub fn arity(self) -> u32 {
        match self.function() {
            MathFunction::Unary(_) => 1,
            MathFunction::Binary(_) => 2,
        }
    }
}
