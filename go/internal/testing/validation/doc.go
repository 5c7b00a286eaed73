// Package validation tests tlacover validate, from a spec and a log to the verdict.
package validation
