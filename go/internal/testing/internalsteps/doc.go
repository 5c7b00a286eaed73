// Package internalsteps tests --internal and --environment, on testdata/specs/Journal.tla.
package internalsteps
