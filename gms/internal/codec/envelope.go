package codec

import (
	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

// A Note is the body of a message that only nodes read.
type Note struct {
	vr.Body // always nil; it lets a note travel wherever a replica's message does
	*pb.Note
}

// InEpoch wraps a body that is of an epoch after 0, or that a replica of format
// version 1 would misread for another reason.
type InEpoch struct {
	vr.Body
	Epoch int
}

// Unwrap returns a message without its InEpoch, and the epoch.
func Unwrap(m vr.Message) (vr.Message, int) {
	wrapped, isWrapped := m.Body.(InEpoch)
	if isWrapped {
		m.Body = wrapped.Body
	}
	return m, wrapped.Epoch
}

// FitsFormat1 reports whether a replica of format version 1 would understand a
// message. It would skip a command that it does not know, and so diverge.
func FitsFormat1(m vr.Message) bool {
	var query []byte
	switch b := m.Body.(type) {
	case InEpoch, Note:
		return false
	case vr.Prepare:
		query = b.Query
	case vr.DownloadChunk:
		query = b.Entry.Query
	}
	var command pb.Command
	return proto.Unmarshal(query, &command) != nil || command.Op <= pb.Command_CREATE
}
