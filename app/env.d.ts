// Declares CSS imports, so that `tsc` needs no build first.
/// <reference types="next" />
