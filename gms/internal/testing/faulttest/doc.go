// Package faulttest runs real gms processes on loopback under faults, and checks
// what their clients saw for linearizability. It has only tests and benchmarks.
//
// GMS_SERVER names the gms binary to test. Without it, one is built from the source.
package faulttest
