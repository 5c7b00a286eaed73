// Package options tests refusals, results, choices, observed definitions, goroutines and pairs of edges, from a spec to the report.
package options
