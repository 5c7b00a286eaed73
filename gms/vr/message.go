package vr

// A Message goes from one replica to another. Its body means something only in
// the sender's View, so a replica that has left that view ignores it.
type Message struct {
	From, To int
	View     int
	Body     Body
}

// Body is one of [Prepare], [PrepareOK], [Commit], [Prevote],
// [StartViewChange], [DoViewChange], [StartView], [StartDownload],
// [DownloadChunk], [SnapshotOffer], [SnapshotRequest] and [SnapshotChunk].
type Body interface{ isBody() }

// A Viewstamp names an entry by its position and by the last view block at or
// before it. Two logs that hold the same viewstamp are equal up to it.
type Viewstamp struct {
	View     int
	Position int
}

// after orders logs by the viewstamps of their last entries.
func (a Viewstamp) after(b Viewstamp) bool {
	if a.View != b.View {
		return a.View > b.View
	}
	return a.Position > b.Position
}

// Prepare asks a backup to append one query.
type Prepare struct {
	Position int
	Query    []byte
	Commit   int // the leader's commit number
}

// PrepareOK tells the leader that a backup has stored its log up to Position.
type PrepareOK struct {
	Position int
}

// Commit is the leader's heartbeat, and carries its commit number.
type Commit struct {
	Commit int
}

// Prevote says that the sender's view timer has run out. It promises nothing.
type Prevote struct{}

// StartViewChange says that the sender has left every earlier view.
type StartViewChange struct{}

// DoViewChange tells the new leader how the sender's log ranks.
type DoViewChange struct {
	Last Viewstamp
}

// StartView says that the new leader has its log and has appended its block.
type StartView struct{}

// StartDownload asks a donor for the entries that the sender lacks.
type StartDownload struct {
	// ViewEnds holds the sender's last entry of each view, newest first, back
	// to the view of its last committed entry. That is enough to find where two
	// logs part.
	ViewEnds []Viewstamp
}

// DownloadChunk carries the entry that follows Previous in the donor's log.
type DownloadChunk struct {
	Previous Viewstamp
	Entry    Entry
	Last     bool // the download ends with this entry
	Paused   bool // the donor sends no more until it is asked again
}

// SnapshotOffer says that the sender has dropped entries which the addressee
// may lack, and names the snapshot that replaced them.
type SnapshotOffer struct {
	Last Viewstamp
}

// SnapshotRequest asks for the chunk at Offset of an offered snapshot. A donor
// that has replaced it answers with the first chunk of the new one.
type SnapshotRequest struct {
	Last   Viewstamp
	Offset int
}

// SnapshotChunk carries at most 1 MiB of a snapshot's data.
type SnapshotChunk struct {
	Last    Viewstamp
	Offset  int
	Data    []byte
	Done    bool // the data ends with this chunk
	EndsLog bool // no entry follows the snapshot in the donor's log
}

func (Prepare) isBody()         {}
func (PrepareOK) isBody()       {}
func (Commit) isBody()          {}
func (Prevote) isBody()         {}
func (StartViewChange) isBody() {}
func (DoViewChange) isBody()    {}
func (StartView) isBody()       {}
func (StartDownload) isBody()   {}
func (DownloadChunk) isBody()   {}
func (SnapshotOffer) isBody()   {}
func (SnapshotRequest) isBody() {}
func (SnapshotChunk) isBody()   {}
