//! The back end of sdtc: postfix code to native code, through Cranelift.
