// Package storage keeps a replica's state in one checksummed file.
//
// Each write is one record, appended and synced. The file's preamble then notes
// the synced length. A broken record past that length is a torn write, which
// nobody was told of, and is cut off. A broken record before it is damage.
//
// A write that only raises the commit number is not synced. The entries are on a
// quorum's disks either way, so a replica that forgets the number learns it again.
//
// A write with a snapshot starts a new file, which a rename puts in place.
package storage

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/tlacover/tlacover/gms/internal/codec"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

const (
	// FileName is the name of the log in its directory.
	FileName = "log"

	draftName   = "log.new"
	oldCopyName = "old-copy"
)

// A Log is an open log file. It is not safe for concurrent use.
type Log struct {
	disk     Disk
	identity *pb.Identity
	file     File
	length   int64
	failure  error

	header vr.Header // of the last write
	end    int       // the log's last position
}

// Create writes the log of a replica that has never run.
func Create(disk Disk, identity *pb.Identity) error { return create(disk, identity, vr.Snapshot{}) }

func create(disk Disk, identity *pb.Identity, start vr.Snapshot) error {
	if file, err := disk.Open(FileName); err == nil {
		file.Close()
		return errors.New("there is a log already")
	} else if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	l := &Log{disk: disk, identity: identity}
	if err := l.replace(&vr.Write{Header: vr.Header{Commit: start.Last.Position}, Snapshot: &start, Keep: start.Last.Position}); err != nil {
		return err
	}
	return l.Close()
}

// Open reads the log and shows it to accept. It changes nothing on disk unless
// the log is sound and accept returns nil. It then cuts off a torn last write,
// whose size it returns.
func Open(disk Disk, accept func(*pb.Identity, vr.State) error) (l *Log, tornBytes int64, err error) {
	if mark, err := disk.Open(oldCopyName); err == nil {
		mark.Close()
		return nil, 0, ErrOldCopy
	} else if !errors.Is(err, fs.ErrNotExist) {
		return nil, 0, err
	}
	file, err := disk.Open(FileName)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, 0, ErrNoLog
	} else if err != nil {
		return nil, 0, err
	}
	found, err := read(file)
	if err == nil {
		err = accept(found.identity, found.state)
	}
	if err == nil {
		l = &Log{disk: disk, identity: found.identity, file: file, length: found.length}
		l.header, l.end = found.state.Header, found.state.Snapshot.Last.Position+len(found.state.Log)
		err = l.repair(found.synced)
	}
	if err == nil && found.version != Format {
		err = file.Sync() // the new version must last before any record needs it
	}
	if err != nil {
		file.Close()
		return nil, 0, err
	}
	return l, found.tornBytes, nil
}

// repair also syncs, because a process that was killed may have left a record
// or a rename that is only in the system's cache, and the replica will act on it.
func (l *Log) repair(synced int64) error {
	if err := l.file.Truncate(l.length); err != nil {
		return err
	}
	// After a failed sync the system's cache may hold such a record and mark it as written. Only
	// writing it again makes the next sync cover it.
	unsynced := io.NewSectionReader(l.file, synced, l.length-synced)
	if _, err := io.Copy(io.NewOffsetWriter(l.file, synced), unsynced); err != nil {
		return err
	}
	if err := l.disk.Remove(draftName); err != nil {
		return err
	}
	if err := l.disk.Sync(); err != nil {
		return err
	}
	return l.sync()
}

// Store returns once the write is safe. After one failure every write fails,
// since a second sync may report success for data that the system has dropped.
func (l *Log) Store(w *vr.Write) error {
	if l.failure != nil {
		return l.failure
	}
	store := l.append
	if w.Snapshot != nil {
		store = l.replace
	}
	if err := store(w); err != nil {
		l.failure = fmt.Errorf("cannot write the log: %w", err)
	}
	l.header, l.end = w.Header, w.Keep+len(w.Entries)
	return l.failure
}

func (l *Log) onlyCommits(w *vr.Write) bool {
	header := l.header
	header.Commit = w.Commit
	return w.Header == header && w.Keep == l.end && len(w.Entries) == 0
}

// MarkOldCopy makes every later Open fail. The peer that exposed the old copy may be down at
// the next start, and could not expose it again.
func (l *Log) MarkOldCopy() error {
	mark, err := l.disk.Create(oldCopyName)
	if err != nil {
		return err
	}
	return errors.Join(mark.Close(), l.disk.Sync())
}

func (l *Log) append(w *vr.Write) error {
	record, err := encodeRecord(l.length, codec.EncodeWrite(w))
	if err != nil {
		return err
	}
	if _, err := l.file.WriteAt(record, l.length); err != nil {
		return err
	}
	l.length += int64(len(record))
	if l.onlyCommits(w) {
		return nil
	}
	return l.sync()
}

// sync notes the length only afterwards, so that the note is never ahead of the
// data. The note itself rides on the next sync.
func (l *Log) sync() error {
	if err := l.file.Sync(); err != nil {
		return err
	}
	_, err := l.file.WriteAt(encodePreamble(l.length), 0)
	return err
}

func (l *Log) replace(w *vr.Write) error {
	first := codec.EncodeWrite(w)
	first.Identity = l.identity
	record, err := encodeRecord(preambleSize, first)
	if err != nil {
		return err
	}
	if err := l.writeDraft(record); err != nil {
		l.disk.Remove(draftName) // on a full disk, the space matters
		return err
	}
	if err := l.disk.Rename(draftName, FileName); err != nil {
		return err
	}
	if err := l.disk.Sync(); err != nil {
		return err
	}
	file, err := l.disk.Open(FileName)
	if err != nil {
		return err
	}
	if l.file != nil {
		l.file.Close()
	}
	l.file, l.length = file, preambleSize+int64(len(record))
	return nil
}

func (l *Log) writeDraft(record []byte) error {
	draft, err := l.disk.Create(draftName)
	if err != nil {
		return err
	}
	defer draft.Close()
	if _, err := draft.WriteAt(encodePreamble(preambleSize+int64(len(record))), 0); err != nil {
		return err
	}
	if _, err := draft.WriteAt(record, preambleSize); err != nil {
		return err
	}
	return draft.Sync()
}

// Close syncs the note of the length, so that the last record is guarded too.
func (l *Log) Close() error {
	if l.failure != nil {
		return l.file.Close()
	}
	return errors.Join(cmp.Or(l.sync(), l.file.Sync()), l.file.Close())
}
