//! An LALR(1) parser generator with synthesized and inherited attributes.
