//! Tokens of sdtc's expression language.
