// Package twophase commits transactions atomically across the shards of a key-value store.
package twophase

type txID uint64

type kind uint8

const (
	kindPrepare kind = iota
	kindYes
	kindNo
	kindCommit
	kindAbort
)

// A message goes between the coordinator and a shard. Its kind tells which way.
type message struct {
	kind  kind
	tx    txID
	shard int
}

// A record notes that a transaction was prepared, committed or aborted.
type record struct {
	kind   kind
	tx     txID
	shards []int             // in the coordinator's record of kindPrepare
	writes map[string]string // in a shard's record of kindPrepare
}

// A journal is a write-ahead log.
type journal interface {
	// append returns once the record would survive a crash.
	append(record) error
	records() []record
}
