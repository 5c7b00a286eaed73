// Package e2e has only tests. They run the tlacover command with real TLC.
//
// Some need more than this repository, and run only if a variable is set:
// TLACOVER_CORPUS, a folder of models with an expected.tsv; TLACOVER_OTHER_TLC,
// a tla2tools.jar of the 1.8 line; and TLACOVER_COMMUNITY_MODULES, their jar.
package e2e
