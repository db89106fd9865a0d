//! What the two picture-novel languages share.
