//! Interprets attribute grammars and reports on them.
