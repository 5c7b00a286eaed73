// Package vr is one replica of Viewstamped Replication, as specs/vr describes
// it. The replica is a pure actor: it does no I/O, starts no goroutine, and has
// neither a clock nor randomness. It is not safe for concurrent use.
//
// The caller feeds it events:
//
//   - [Replica.Submit] for a client's query;
//   - [Replica.Receive] for a peer's message, which may be late or repeated;
//   - [Replica.Retransmit] on a short periodic timer;
//   - [Replica.Timeout] when a much longer timer, the view timer, runs out;
//   - [Replica.Stored] when a write has been synced;
//   - [Replica.Compact] when it has taken a snapshot of the applied state.
//
// After one event or many, it calls [Replica.Output] and then, in any order:
//
//   - starts the [Write], if there is one;
//   - sends the messages, which it may lose or reorder;
//   - restores the snapshot, if there is one, and applies the committed entries;
//   - restarts the view timer, if asked to.
//
// The replica withholds each message and committed entry until the state behind
// it is stored. After a crash, [New] resumes from whatever was stored, and to
// the other replicas the crash looks like a spell of lost messages.
//
// Positions in the log count from 1, and a snapshot does not renumber them.
// Entries, queries and snapshots are shared and never copied, so neither side
// may change them once they are handed over.
package vr
