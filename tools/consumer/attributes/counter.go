// Package attributes is code under test that reaches its test through embed.
package attributes

// A Counter adds numbers up.
type Counter struct{ Total int }
